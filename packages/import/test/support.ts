import { Readable } from 'node:stream';
import { showTags, TimeStamp } from '@marquise/types';
import { readBatches } from '../src/index.js';

/** Imports text or bytes through a pipe, in chunks of `chunkBytes`, or a `{ path }`. */
export async function imported(input, { chunkBytes = 65536, ...options } = {}) {
  const found = { points: [], problems: [], notes: [] };
  const source = input.path ?? Readable.from(chunksOf(Buffer.from(input), chunkBytes));
  const onProblem = ({ message }) => found.problems.push(message);
  const onNote = (message) => found.notes.push(message);
  for await (const batch of readBatches(source, { onProblem, onNote, ...options })) {
    for (const point of batch) found.points.push(point);
  }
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
