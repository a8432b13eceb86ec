// `block-size [POINTS_PER_BLOCK]`: the same points as word blocks and in InfluxDB's own encodings.
import { deepStrictEqual } from 'node:assert';
import { type BlockBuffers, decodeBlock, encodeBlock } from '@marquise/codec';
import type { Column } from '@marquise/types';

export const description = "bytes a point and speed of word blocks, beside InfluxDB's encodings";

const POINTS = 200_000;
const START_NS = 1_790_000_000_000_000_000n;
const STEP_NS = 10_000_000_000n;
const ROUNDS = 15;

type Values = Float64Array | BigInt64Array;
type Typed = Column<'float' | 'integer'>;

interface Shape {
  readonly name: string;
  values(count: number, series: number): Values;
  readonly jitterNs?: number;
}

let state = 1;

/** A whole number from 0 up to but not including `limit`, the same in every run. */
function random(limit: number): number {
  state = (state + 0x9e3779b9) | 0;
  let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return Math.floor((((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32) * limit);
}

function sums(count: number, start: number, step: () => number): Float64Array {
  const values = new Float64Array(count).fill(start);
  for (let i = 1; i < count; i++) values[i] = values[i - 1] + step();
  return values;
}

function walk(count: number): Values {
  return sums(count, random(100_000), () => random(201) - 100).map((hundredths) => hundredths / 100);
}

function counter(count: number): Float64Array {
  return sums(count, random(1e9), () => random(1000));
}

function integers(values: Float64Array): Values {
  return BigInt64Array.from(values, BigInt);
}

function mixed(count: number, series: number): Values {
  return series % 2 === 0 ? walk(count) : integers(counter(count));
}

const SHAPES: Shape[] = [
  { name: 'half walks, half counters', values: mixed },
  { name: '  two-decimal walks', values: walk },
  { name: '  counters', values: (count) => integers(counter(count)) },
  { name: 'the same, times off by up to 2 ms', values: mixed, jitterNs: 2_000_000 },
  { name: 'counters as floats', values: counter },
  { name: 'walks summed in floats', values: (count) => sums(count, random(1000), () => (random(201) - 100) / 100) },
  {
    name: 'noise around a level',
    values: (count) => new Float64Array(count).map(() => (500 + random(30) + random(30)) / 10),
  },
  { name: 'rare events', values: (count) => integers(sums(count, 0, () => (random(50) === 0 ? 1 + random(5) : 0))) },
  { name: 'constant', values: (count) => new Float64Array(count).fill(1) },
  { name: 'full-precision floats', values: (count) => new Float64Array(count).map(() => Math.sqrt(random(2 ** 32))) },
  {
    name: 'random bits',
    values: (count) => new BigInt64Array(new Uint32Array(2 * count).map(() => random(2 ** 32)).buffer),
  },
];

function columnsOf(shape: Shape, count: number): Typed[] {
  return Array.from({ length: Math.ceil(POINTS / count) }, (_, series) => {
    const times = new BigInt64Array(count).map(
      (_, i) => START_NS + BigInt(i) * STEP_NS + BigInt(random(shape.jitterNs ?? 0)),
    );
    const values = shape.values(count, series);
    return values instanceof Float64Array ? { type: 'float', times, values } : { type: 'integer', times, values };
  });
}

/** Millions of points in a second of CPU time, in the best round. */
function speed(points: number, work: () => void): string {
  let bestMicroseconds = Number.POSITIVE_INFINITY;
  for (let round = 0; round < ROUNDS; round++) {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    bestMicroseconds = Math.min(bestMicroseconds, user + system);
  }
  return (points / bestMicroseconds).toFixed(0);
}

/** Bytes a point, and the speeds of encoding and of decoding into the caller's buffers. */
function measure(columns: Column[]): string[] {
  const points = columns.length * columns[0].times.length;
  const blocks = columns.map((column) => encodeBlock(column));
  const buffers: BlockBuffers[] = blocks.map((block, i) => {
    const decoded = decodeBlock(block);
    deepStrictEqual(decoded, columns[i]);
    return decoded;
  });
  return [
    (blocks.reduce((sum, block) => sum + block.length, 0) / points).toFixed(3),
    speed(points, () => {
      for (const column of columns) encodeBlock(column);
    }),
    speed(points, () => {
      for (let i = 0; i < blocks.length; i++) decodeBlock(blocks[i], buffers[i % 2]);
    }),
  ];
}

function printRow(name: string, cells: string[]): void {
  console.log(name.padEnd(34) + cells.map((cell) => cell.padStart(9)).join(''));
}

export async function run(args: string[]): Promise<void> {
  const count = Number(args[0] ?? 1000);
  if (!Number.isInteger(count) || count < 1 || count > POINTS) {
    throw new RangeError(`A block cannot have "${args[0]}" points. Give a whole number from 1 to ${POINTS}.`);
  }
  console.log(`Blocks of ${count} points at a 10 s step, times included. Speeds are million points a CPU-second.`);
  printRow('', ['word', '', '', 'InfluxDB', '', '']);
  printRow('', ['B/point', 'encode', 'decode', 'B/point', 'encode', 'decode']);
  for (const shape of SHAPES) {
    const typed = columnsOf(shape, count);
    const words = typed.map(
      ({ times, values }): Column => ({ type: 'word', times, values: new BigUint64Array(values.buffer) }),
    );
    printRow(shape.name, [...measure(words), ...measure(typed)]);
  }
  const entropyBytes = (Math.log2(201) + Math.log2(1000)) / 2 / 8;
  console.log(`The steps of the first row hold ${entropyBytes.toFixed(3)} bytes of entropy a point.`);
  console.log("The InfluxDB columns are this package's codecs for its formats, not its Go code.");
}
