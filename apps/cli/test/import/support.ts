import { Readable } from 'node:stream';
import { originFor, showTags, TimeStamp } from '@marquise/types';
import { readInput } from '../../src/import/read-input.js';

/** Imports text or bytes through a pipe, in chunks of `chunkBytes`, or a `{ path }`. */
export async function imported(input, { chunkBytes = 65536, ...choices } = {}) {
  const found = { points: [], problems: [], notes: [] };
  const report = {
    problem: (message) => found.problems.push(message),
    note: (message) => found.notes.includes(message) || found.notes.push(message),
    reading() {},
    column() {},
    progress() {},
  };
  const deliver = async (batch) => {
    for (const point of batch) found.points.push(point);
  };
  const source = input.path ?? Readable.from(chunksOf(Buffer.from(input), chunkBytes));
  await readInput(source, { origin: originFor('TEST'), tags: {}, report, deliver, ...choices });
  return { ...found, shown: found.points.map(show) };
}

function* chunksOf(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** As in `2024-03-04T10:00 metric=a 1.5`. Text is quoted, and kinds that a value does not show are named. */
function show({ tags, time, kind, value }) {
  const when = TimeStamp.show(time).replace(/(T00:00:00|:00)?\.0+Z$|0*Z$/, '');
  const what = kind === 'text' ? JSON.stringify(value) : /float|bool/.test(kind) ? value : `${kind}:${value}`;
  return [when, showTags(tags), String(what)].filter(Boolean).join(' ');
}
