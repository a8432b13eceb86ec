import { prometheusLabels, type Source } from '@marquise/types';
import { encodeLabels } from './wire.js';

/** Counters are increments, and so are floats that name their writer. Undefined for any other source. */
export function writerOf({ kind, dict }: Source): string | undefined {
  return kind === 'counter' ? (dict.get('_writer') ?? '') : kind === 'float' ? dict.get('_writer') : undefined;
}

/** The encoded labels of a source, or why it can have none. Remote write 1.0 allows few characters in names. */
export function labelsOf(source: Source, writer: string | undefined): Buffer | string {
  if (source.kind === 'text' || source.kind === 'binary')
    return `Remote write has only numbers, and no ${source.kind} values`;
  const { __name__: name, ...others } = prometheusLabels(source.tags, writer !== undefined);
  const labels: [string, string][] = [
    ['__name__', legal(name, /[^\w:]/gu)],
    ...Object.entries(others).map(([key, value]): [string, string] => [legal(key, /\W/gu), value]),
    ...(writer ? [['_writer', writer] as [string, string]] : []),
  ];
  labels.sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  const clash = labels.find(([label], i) => i > 0 && label === labels[i - 1][0]);
  return clash ? `Two tags would both be the label ${clash[0]}. Rename one` : encodeLabels(labels);
}

function legal(name: string, illegal: RegExp): string {
  return name.replace(illegal, '_').replace(/^(?=\d|$)/, '_');
}
