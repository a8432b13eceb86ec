// Range queries in the API that all three servers share.
import type { Answer, Ask } from '../reads/questions.js';
import { get, ORIGIN } from '../side-by-side/servers.js';

export interface Steps {
  readonly startMs: number;
  readonly endMs: number;
  readonly stepMs: number;
}

interface Row {
  readonly metric: Record<string, string>;
  readonly values: [seconds: number, value: string][];
}

/** One question, asked of our server and of a peer. */
export interface PromqlQuestion {
  readonly title: string;
  readonly ours: Ask;
  readonly peer: Ask;
  /** False where VictoriaMetrics means something else by it, as by `rate`, which it does not extrapolate. */
  readonly isPortable: boolean;
}

/** As many as a browser sends at once. */
const CONNECTIONS = 6;

/** A dashboard is one question of many expressions. */
export function questionOf(title: string, expressions: readonly string[], steps: Steps): PromqlQuestion {
  return {
    title,
    ours: asking(`/prom/${ORIGIN}`, expressions, steps),
    peer: asking('', expressions, steps),
    isPortable: expressions.every(isPortable),
  };
}

/** It takes an expression, or the name of a series in an answer, which starts with one. */
export function isPortable(text: string): boolean {
  return !/\b(i?rate|increase|i?delta|deriv|changes)\(/.test(text);
}

function asking(prefix: string, expressions: readonly string[], { startMs, endMs, stepMs }: Steps): Ask {
  const range = { start: startMs / 1000, end: endMs / 1000, step: stepMs / 1000, nocache: 1 };
  return async (url) => {
    const results = new Map<string, Row[]>();
    const waiting = expressions.values();
    const askInTurn = async (): Promise<void> => {
      for (const query of waiting) {
        const { data } = await get<{ data: { result: Row[] } }>(`${url}${prefix}/api/v1/query_range`, {
          query,
          ...range,
        });
        results.set(query, data.result);
      }
    };
    await Promise.all(Array.from({ length: CONNECTIONS }, askInTurn));
    return () => new Map([...results].flatMap(([query, rows]) => [...answerOf(query, rows)]));
  };
}

/** Evens out what servers may do as they like: which of equals `topk` takes, and whether a name or a NaN is kept. */
function answerOf(query: string, rows: readonly Row[]): Answer {
  const answer: Answer = new Map();
  const isRanking = query.startsWith('topk');
  for (const { metric, values } of rows) {
    const labels = Object.entries(metric).filter(([name]) => name !== '__name__' && name !== 'db');
    const series = `${query} {${labels.sort()}}`;
    for (const [seconds, text] of values) {
      const [name, value] = [isRanking ? `${query} at ${seconds}` : series, Number(text)];
      if (Number.isFinite(value) && !answer.get(name)?.push(value)) answer.set(name, [value]);
    }
  }
  if (isRanking) for (const values of answer.values()) values.sort((a, b) => a - b);
  return answer;
}
