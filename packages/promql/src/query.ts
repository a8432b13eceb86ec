import { messageOf, rangeError } from '@marquise/types/internal';
import type { Evaluation } from './engine/evaluation.js';
import { Interpreter } from './engine/interpreter.js';
import { type ResultSeries, type Sample, samplesOf, seriesOfSteps, seriesOfWindow } from './engine/results.js';
import { errorAt, PromqlError } from './errors.js';
import { type Limits, limitsOf } from './limits.js';
import { compileMatcher } from './matchers.js';
import type { Storage } from './storage.js';
import { childrenOf, type Expr } from './syntax/ast.js';
import { parse } from './syntax/parser.js';
import { MATCHES_ALL } from './syntax/selectors.js';
import { TYPE_NAMES } from './syntax/types.js';

export interface QueryOptions {
  /** Stops the query, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** How far back a selector looks for a sample. The default is 5 minutes. */
  readonly lookbackMs?: number;
  readonly limits?: Partial<Limits>;
  /** Hears about how much memory the query holds, whenever that has changed by much. It may throw to end the query. */
  readonly onMemory?: (sizeBytes: number) => void;
}

export interface StepRange {
  readonly startMs: number;
  readonly endMs: number;
  readonly stepMs: number;
}

type Value =
  | { type: 'vector'; samples: Sample[] }
  | { type: 'matrix'; series: ResultSeries[] }
  | { type: 'scalar'; time: number; value: number }
  | { type: 'string'; time: number; value: string };

type Notes = { warnings: string[]; infos: string[] };

/** Times are Unix time in milliseconds. */
export type Result = Notes & Value;
export type MatrixResult = Extract<Result, { type: 'matrix' }>;

const DEFAULT_LOOKBACK_MS = 300_000;

/** Evaluates a query at one time. */
export async function query(storage: Storage, text: string, timeMs: number, options?: QueryOptions): Promise<Result> {
  const time = wholeMs(timeMs, 'time');
  const grid = { startMs: time, stepMs: 0, count: 1 };
  return evaluate<Value>(storage, text, { startMs: time, endMs: time, stepMs: 0 }, options, async (run, expr) => {
    if (expr.kind === 'string') return { type: 'string', time, value: expr.value };
    if (expr.type === 'scalar') return { type: 'scalar', time, value: (await run.scalar(expr, grid))[0] };
    if (expr.kind === 'range' || expr.kind === 'subquery') {
      return { type: 'matrix', series: await seriesOfWindow(run, expr, grid) };
    }
    return { type: 'vector', samples: await samplesOf(run, expr, grid) };
  });
}

/** Evaluates a query at every step from the start to the end, both included. */
export async function queryRange(
  storage: Storage,
  text: string,
  range: StepRange,
  options?: QueryOptions,
): Promise<MatrixResult> {
  const [startMs, endMs] = [wholeMs(range.startMs, 'start'), wholeMs(range.endMs, 'end')];
  const stepMs = wholeMs(range.stepMs, 'step');
  if (stepMs < 1) throw new PromqlError('BAD_QUERY', 'The step must be at least 1 ms.');
  if (endMs < startMs) throw new PromqlError('BAD_QUERY', 'The end is before the start. Swap them.');
  const steps = Math.floor((endMs - startMs) / stepMs);
  const { maxSteps } = limitsOf(options?.limits);
  if (steps > maxSteps) {
    const remedy = `Use a step of at least ${Math.ceil((endMs - startMs) / maxSteps) / 1000} s, or a shorter time.`;
    throw new PromqlError('BAD_QUERY', `The query has ${steps} steps, and the limit is ${maxSteps}. ${remedy}`);
  }
  return evaluate(storage, text, { startMs, endMs, stepMs }, options, async (run, expr) => {
    if (expr.type === 'matrix' || expr.type === 'string') {
      const problem = `a range query needs a scalar or an instant vector, not ${TYPE_NAMES[expr.type]}`;
      throw errorAt(text, expr.position, `${problem}. Ask for it at one time`);
    }
    return { type: 'matrix' as const, series: await seriesOfSteps(run, expr, { startMs, stepMs, count: steps + 1 }) };
  });
}

async function evaluate<Answer>(
  storage: Storage,
  text: string,
  range: StepRange,
  { signal, onMemory, lookbackMs = DEFAULT_LOOKBACK_MS, limits }: QueryOptions = {},
  answer: (run: Evaluation, expr: Expr) => Promise<Answer>,
): Promise<Notes & Answer> {
  if (!(lookbackMs >= 1)) throw rangeError('BAD_OPTION', `lookbackMs must be at least 1, not ${lookbackMs}.`);
  const expr = parse(text, limits);
  const run = new Interpreter({ storage, text, ...range, lookbackMs, limits: limitsOf(limits), signal, onMemory });
  try {
    await checkMatchers(run, expr);
    const value = await answer(run, expr);
    run.options.signal?.throwIfAborted();
    return { ...value, warnings: [...run.warnings], infos: [...run.infos] };
  } catch (error) {
    // A storage may report its signal in words of its own.
    run.options.signal?.throwIfAborted();
    throw error;
  } finally {
    run.end();
  }
}

/** The checks that need regular expressions compiled, made before any data is read. */
async function checkMatchers(run: Evaluation, expr: Expr): Promise<void> {
  for (const child of childrenOf(expr)) await checkMatchers(run, child);
  if (!('matchers' in expr)) return;
  let matchesAll = true;
  for (const matcher of expr.matchers) {
    const test = await compileMatcher(matcher).catch((error) => {
      throw errorAt(run.request.text, expr.position, messageOf(error).replace(/\.$/, ''));
    });
    matchesAll &&= test('');
    if (run.isDue) await run.pause();
  }
  if (matchesAll) throw errorAt(run.request.text, expr.position, MATCHES_ALL);
}

function wholeMs(ms: number, name: string): number {
  if (typeof ms === 'number' && Number.isSafeInteger(Math.round(ms))) return Math.round(ms);
  throw new PromqlError('BAD_QUERY', `The ${name} must be a number of milliseconds, not ${String(ms)}.`);
}
