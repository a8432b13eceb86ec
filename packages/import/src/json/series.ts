// Series with Prometheus's labels: VictoriaMetrics' export, in milliseconds, and the answers to queries, in seconds.
//
//   {"metric":{"__name__":"up"},"values":[1],"timestamps":[1790000000000]}
//   {"status":"success","data":{"resultType":"matrix","result":[{"metric":{},"values":[[1790000000,"1"]]}]}}
import { describeValue, isPlainObject } from '@marquise/types/internal';
import { ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import { type Labels, SampleWriter } from '../prometheus/sample-writer.js';
import type { Json } from './records.js';

/** Undefined if the document is of another shape. */
export function seriesIn(json: Json): unknown[] | undefined {
  const samples = json.values ?? json.value ?? json.histograms ?? json.histogram;
  if (isPlainObject(json.metric) && Array.isArray(samples)) return [json];
  const { resultType, result } = isPlainObject(json.data) ? json.data : json;
  if (!Array.isArray(result)) return undefined;
  if (resultType === 'scalar') return [{ metric: {}, value: result }];
  return resultType === 'matrix' || resultType === 'vector' ? result : undefined;
}

export class SeriesReader {
  readonly writer: SampleWriter;

  constructor(private readonly job: ImportJob) {
    this.writer = new SampleWriter(job);
  }

  *read(json: Json): Generator<ParseFailure> {
    for (const warning of Array.isArray(json.warnings) ? json.warnings : []) {
      this.job.report.note(`The answer came with a warning: ${describeValue(warning)}.`);
    }
    for (const series of seriesIn(json) ?? [undefined]) {
      if (isPlainObject(series) && isPlainObject(series.metric)) yield* this.#readSeries(series, series.metric);
      else yield new ParseFailure('it is not a series, unlike the rest. Import it from a file of its own.');
    }
  }

  *#readSeries(series: Json, metric: Json): Generator<ParseFailure> {
    const key = JSON.stringify(metric);
    const failure = (problem: string): ParseFailure => new ParseFailure(`in ${key.slice(0, 200)}, ${problem}`);
    const { timestamps, value, values = value ? [value] : [] } = series;
    const isExport = Array.isArray(timestamps);
    if (series.histograms ?? series.histogram) {
      yield failure(
        'native histograms are left out. Query their histogram_count, histogram_sum or histogram_quantile.',
      );
    }
    if (!Array.isArray(values) || (isExport && timestamps.length !== values.length)) {
      return yield failure('the values and the times do not pair up. Export it again.');
    }
    const labelsOf = (): Labels => Object.entries(metric).map(([name, text]) => [name, textOf(text ?? '')]);
    for (const [at, item] of values.entries()) {
      const [time, number] = isExport ? [timestamps[at], item] : Array.isArray(item) ? item : [undefined, item];
      if (number === null) {
        this.job.report.note('Samples that are null are skipped.');
        continue;
      }
      const refusal = this.writer.add(key, labelsOf, textOf(time ?? ''), textOf(number));
      if (refusal) yield failure(`sample ${at + 1}: ${refusal.message}`);
    }
  }
}

function textOf(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
