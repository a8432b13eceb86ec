// PromQL through a Marquise server's Prometheus API.
import { MarquiseError, type PromqlAnswer, type PromqlRequest } from '@marquise/types';
import { isPromqlFault } from '@marquise/types/internal';
import type { Answer } from './answer.js';

type Pair = [seconds: number, value: string];
type Row = { metric: Record<string, string>; value: Pair; values: Pair[] };

export function formOf(request: PromqlRequest): { route: string; form: URLSearchParams } {
  const times =
    'timeMs' in request
      ? { time: request.timeMs }
      : { start: request.startMs, end: request.endMs, step: request.stepMs };
  const form = new URLSearchParams({ query: request.expr });
  for (const [name, ms] of Object.entries(times)) form.set(name, String(ms / 1000));
  return { route: 'timeMs' in request ? 'query' : 'query_range', form };
}

export function answerOfJson(json: unknown): PromqlAnswer {
  const { data, warnings = [], infos = [] } = Object(json);
  const { resultType: type, result } = Object(data);
  switch (type) {
    case 'vector': {
      const samples = (result as Row[]).map(({ metric, value }) => ({
        labels: metric,
        time: timeOf(value),
        value: numberOf(value),
      }));
      return { type, samples, warnings, infos };
    }
    case 'matrix': {
      const series = (result as Row[]).map(({ metric, values }) => ({
        labels: metric,
        times: new Float64Array(values.map(timeOf)),
        values: new Float64Array(values.map(numberOf)),
      }));
      return { type, series, warnings, infos };
    }
    case 'scalar':
      return { type, time: timeOf(result), value: numberOf(result), warnings, infos };
    case 'string':
      return { type, time: timeOf(result), value: result[1], warnings, infos };
    default:
      throw new Error('it is not the result of a query');
  }
}

/** With the code, the words and the position that the engine gave on the server. */
export function faultOfQuery({ message, details: { code, position } }: Answer): MarquiseError | undefined {
  if (!isPromqlFault(code)) return undefined;
  return Object.assign(new MarquiseError(code, message), position === undefined ? {} : { position });
}

function timeOf([seconds]: Pair): number {
  return Math.round(seconds * 1000);
}

function numberOf([, text]: Pair): number {
  return Number(text.endsWith('Inf') ? `${text}inity` : text);
}
