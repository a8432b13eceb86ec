// Which C call carries each kind of point. Where the Ruby gem had the kind, it is the call that the gem made.
import { type Batch, type Point, PointReader, type Source, TimeStamp, TransportError } from '@marquise/types';
import type { Connection } from '../version1.js';

const MAX_INT = 2n ** 63n - 1n;
/** The library has no amounts, so a count costs that many calls. */
const MAX_COUNT = 1000;

/** Throws, naming the points, if the library cannot carry some of the batch. */
export function refuseUncarriable(batch: Batch): void {
  const refused: number[] = [];
  let reason: string | undefined;
  let index = 0;
  const reader = new PointReader(batch.body);
  const sourceProblems = new Map(batch.sources.map((source) => [source, problemOfTags(source)]));
  for (const point of batch) {
    reader.next();
    const source = batch.sourceAt(reader);
    const problem = source ? (sourceProblems.get(source) ?? problemOfValue(point)) : 'a point with only an address';
    // One error gives one reason. Points with another are named when the rest is sent again.
    reason ??= problem;
    if (problem !== undefined && problem === reason) refused.push(index);
    index++;
  }
  if (reason === undefined) return;
  throw new TransportError('never-acceptable', `libmarquise 1 cannot carry ${reason}. A tcp:// URL can.`, { refused });
}

function problemOfTags({ dictText }: Source): string | undefined {
  return dictText.includes('\0') ? 'a tag that holds U+0000' : undefined;
}

function problemOfValue({ kind, value, time }: Point): string | undefined {
  if (kind === 'uint' && value > MAX_INT) return 'a uint above 2^63-1';
  if (kind !== 'counter') return undefined;
  if (value > MAX_COUNT) return `a count above ${MAX_COUNT}`;
  return time + BigInt(value - 1) > TimeStamp.MAX ? 'a count at the very end of time' : undefined;
}

export function sendPoint(connection: Connection, { tags, time, kind, value }: Point): void {
  if (kind === 'counter') {
    // A nanosecond each, because increments at one time count once if the library puts them in two messages.
    for (let i = 0; i < value; i++) connection.sendCounter(tags, time + BigInt(i));
  } else if (kind === 'float') {
    if (Number.isSafeInteger(value) && !Object.is(value, -0)) connection.sendInt(tags, BigInt(value), time);
    else connection.sendReal(tags, value, time);
  } else if (kind === 'text') {
    // The library would cut the text at its first zero byte.
    if (value.includes('\0')) connection.sendBinary(tags, Buffer.from(value), time);
    else connection.sendText(tags, value, time);
  } else if (kind === 'binary') {
    connection.sendBinary(tags, value, time);
  } else {
    connection.sendInt(tags, BigInt(value), time);
  }
}
