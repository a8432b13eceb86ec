// What `query` and `queryRange` make of their arguments, and who computes the answer.
import {
  MarquiseError,
  type PromqlAnswer,
  type PromqlRequest,
  QueryError,
  type Reader,
  readDuration,
  type Tags,
} from '@marquise/types';
import {
  describeValue,
  howToInstall,
  INCOMPLETE,
  incompleteAnswer,
  isMissingPackage,
  isPlainObject,
  messageOf,
  typeError,
} from '@marquise/types/internal';
import { follow } from './reading.js';
import { type Time, toNanoseconds } from './tell/arguments.js';

interface PromqlOptions {
  /** Takes the engine's notes on an answer. Without it, damage rejects, and other warnings go to the process. */
  readonly onWarning?: (message: string, level: 'warning' | 'info') => void;
  readonly signal?: AbortSignal;
}

export interface QueryOptions extends PromqlOptions {
  /** By default, now. */
  readonly time?: Time;
}

export interface QueryRangeOptions extends PromqlOptions {
  /** The first step. */
  readonly from: Time;
  /** No step is later than this. By default, now. */
  readonly to?: Time;
  /** Such as `'1m'`, or in nanoseconds. By default, whole seconds that give up to 250 steps. */
  readonly step?: string | bigint;
}

export interface QuerySample {
  /** PromQL's labels, with the name in `__name__` if the result has one. */
  readonly tags: Tags;
  readonly time: bigint;
  readonly value: number;
}

export interface QuerySeries {
  readonly tags: Tags;
  /** The steps at which the series has a value. */
  readonly times: BigUint64Array;
  readonly values: Float64Array;
}

/** What a query needs of its client. */
export interface Asker {
  readonly now: Date;
  readonly closed: AbortSignal;
  open(signal: AbortSignal): Promise<Reader>;
}

const NS_PER_MS = 1_000_000n;
const DEFAULT_STEPS = 250;

export async function instantQuery(expr: string, options: QueryOptions, client: Asker): Promise<QuerySample[]> {
  checkCall(expr, options, ['time']);
  const answer = await ask({ expr, timeMs: msOf(options.time ?? client.now) }, options, client);
  switch (answer.type) {
    case 'vector':
      return answer.samples.map(({ labels, time, value }) => ({ tags: labels, time: nsOf(time), value }));
    case 'matrix':
      return answer.series.flatMap(({ labels, times, values }) =>
        Array.from(times, (time, at) => ({ tags: labels, time: nsOf(time), value: values[at] })),
      );
    case 'scalar':
      return [{ tags: {}, time: nsOf(answer.time), value: answer.value }];
    case 'string':
      throw new MarquiseError('BAD_QUERY', 'The expression is a string. To select a series, leave out the quotes.');
  }
}

export async function rangeQuery(expr: string, options: QueryRangeOptions, client: Asker): Promise<QuerySeries[]> {
  checkCall(expr, options, ['from', 'to', 'step']);
  if (options.from === undefined) throw new QueryError('from', 'it is missing. Give the time of the first step.');
  const [startMs, endMs] = [msOf(options.from), msOf(options.to ?? client.now)];
  if (endMs < startMs) throw new QueryError('from', 'it is after the end of the range. Give an earlier time.');
  const stepMs =
    options.step === undefined
      ? 1000 * Math.max(Math.ceil((endMs - startMs) / 1000 / (DEFAULT_STEPS - 1)), 1)
      : stepMsOf(options.step);
  const answer = await ask({ expr, startMs, endMs, stepMs }, options, client);
  if (answer.type !== 'matrix') throw new MarquiseError('QUERY_FAILED', `A range query gave a ${answer.type}.`);
  return answer.series.map(({ labels, times, values }) => ({
    tags: labels,
    times: BigUint64Array.from(times, nsOf),
    values,
  }));
}

function checkCall(expr: string, options: PromqlOptions, own: readonly string[]): void {
  if (typeof expr !== 'string' || expr === '') {
    throw typeError('BAD_ARGUMENTS', `Give PromQL, such as 'rate(requests_total[5m])', not ${describeValue(expr)}.`);
  }
  const known = [...own, 'onWarning', 'signal'];
  if (!isPlainObject(options as unknown)) {
    throw typeError(
      'BAD_OPTION',
      `The options are an object such as { ${own.join(', ')} }, not ${describeValue(options)}.`,
    );
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new QueryError(unknown, `there is no such option. Use ${known.join(', ')}.`);
}

function stepMsOf(step: string | bigint): number {
  let stepNs: bigint;
  try {
    stepNs = typeof step === 'string' ? readDuration(step) : step;
  } catch (error) {
    throw new QueryError('step', messageOf(error));
  }
  if (typeof stepNs === 'bigint' && stepNs > 0n && stepNs % NS_PER_MS === 0n) return Number(stepNs / NS_PER_MS);
  throw new QueryError('step', `give a duration of whole milliseconds, such as '1m', not ${describeValue(step)}.`);
}

async function ask(request: PromqlRequest, options: PromqlOptions, client: Asker): Promise<PromqlAnswer> {
  const { onWarning = warnProcess } = options;
  const { signal, release } = follow([client.closed, options.signal]);
  let reader: Reader | undefined;
  try {
    reader = await client.open(signal);
    const answer = (await reader.promql?.(request)) ?? (await computeHere(reader, request, signal));
    const losses = answer.warnings.filter((message) => message.includes(INCOMPLETE));
    if (losses.length > 0 && !options.onWarning) throw incompleteAnswer(losses);
    for (const message of answer.warnings) onWarning(message, 'warning');
    for (const message of answer.infos) onWarning(message, 'info');
    return answer;
  } finally {
    release();
    await reader?.close();
  }
}

/** For a destination that has no PromQL: any over `tcp://`, and a server of release 0.1. */
async function computeHere(reader: Reader, request: PromqlRequest, signal: AbortSignal): Promise<PromqlAnswer> {
  const { answerOfScan } = await import('@marquise/promql/internal').catch((cause) => {
    if (!isMissingPackage(cause)) throw cause;
    const problem = 'This destination cannot evaluate PromQL, so the client needs the package @marquise/promql.';
    throw new MarquiseError('CANNOT_READ', `${problem} ${howToInstall('@marquise/promql')}`, { cause });
  });
  const { scanOfReader } = await import('./local-reads.js');
  return answerOfScan(scanOfReader(reader, signal), request, signal);
}

function warnProcess(message: string, level: string): void {
  if (level === 'warning') process.emitWarning(message, 'MarquiseWarning');
}

function msOf(time: Time): number {
  return Number(toNanoseconds(time) / NS_PER_MS);
}

function nsOf(ms: number): bigint {
  return BigInt(ms) * NS_PER_MS;
}
