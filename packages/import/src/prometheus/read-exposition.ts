// Prometheus's text format and OpenMetrics. The first counts milliseconds, and the second seconds.
//
//   http_requests_total{code="200"} 1027 1790000000000
//   {"http.requests",code="200"} 1027 1790000000.5 # {trace_id="a"} 1
import type { Batch } from '@marquise/types';
import { describeValue, NAME_LABEL } from '@marquise/types/internal';
import { ImportError, ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import { LINE_END, NOT_UTF8, type TextInput } from '../text/text-input.js';
import { type Labels, SampleWriter } from './sample-writer.js';

const QUOTED = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const SAMPLE = new RegExp(
  String.raw`^([a-zA-Z_:][\w:.]*)?(?:\s*\{((?:[^"}]|${QUOTED})*)\}\s*|\s+)([^\s{#]+)(?:\s+([^\s#]+))?(\s+#.*)?$`,
  's',
);
const LABEL = new RegExp(String.raw`\s*(?:([a-zA-Z_][\w.]*|${QUOTED})\s*=\s*)?(${QUOTED})\s*(?:,\s*|$)`, 'ys');
const MAX_LINE_CHARACTERS = 1024 * 1024;

export async function* readExposition(input: TextInput, job: ImportJob): AsyncGenerator<Batch> {
  const first = (await input.head()).split(LINE_END).map((line) => sampleIn(line.trim()));
  if (job.defaultTime === undefined && first.some(Boolean) && !first.some((sample) => sample?.[4])) {
    const remedy = 'Give the time of the scrape with --default-time, as in --default-time now.';
    throw new ImportError('AMBIGUOUS_INPUT', `The samples have no times. ${remedy}`);
  }
  const writer = new SampleWriter(job);
  const read = (text: string): ParseFailure | undefined => {
    if (input.isGarbled(text)) return new ParseFailure(NOT_UTF8);
    const sample = sampleIn(text);
    if (!sample)
      return new ParseFailure(`${describeValue(text)} is not a sample. Write one as up{job="a"} 1 1790000000.`);
    const [, name = '', labels = '', value, time = '', exemplar] = sample;
    if (exemplar?.includes('{')) job.report.note('Exemplars are skipped.');
    return writer.add(`${name}{${labels}`, () => labelsOf(name, labels.trim()), time, value);
  };
  let firstLine = 1;
  for await (const block of input.read()) {
    const lines = block.toString().split(LINE_END);
    for (const [at, line] of lines.entries()) {
      const failure = /^\s*(?:#|```|$)/.test(line) ? undefined : read(line.trim());
      if (failure) job.report.problem(`Line ${firstLine + at}: ${failure.message}`);
    }
    firstLine += lines.length - 1;
    yield writer.take();
  }
}

function sampleIn(text: string): RegExpExecArray | null {
  return text.length > MAX_LINE_CHARACTERS ? null : SAMPLE.exec(text);
}

function labelsOf(metric: string, text: string): Labels | ParseFailure {
  const labels = new Map(metric ? [[NAME_LABEL, metric]] : []);
  for (LABEL.lastIndex = 0; LABEL.lastIndex < text.length; ) {
    const [match, key = NAME_LABEL, value] = LABEL.exec(text) ?? [];
    if (!match) return new ParseFailure(`${describeValue(text)} is not a list of labels, such as job="a",code="200".`);
    const name = unquoted(key);
    if (labels.has(name)) return new ParseFailure(`it has the label ${describeValue(name)} twice. Take one out.`);
    labels.set(name, unquoted(value));
  }
  return labels.has(NAME_LABEL) ? [...labels] : new ParseFailure('it names no metric. Put a name before the labels.');
}

function unquoted(text: string): string {
  if (text[0] !== '"') return text;
  return text.slice(1, -1).replace(/\\([\\"n])/g, (_, escaped) => (escaped === 'n' ? '\n' : escaped));
}
