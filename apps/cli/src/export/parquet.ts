import { OWN_PARQUET } from '@marquise/import/internal';
import type { Point } from '@marquise/types';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { UsageError } from '../errors.js';
import { counted, say, writeOut } from '../output.js';

type Column = ConstructorParameters<typeof ParquetWriter>[0]['schema'][number];

const GROUP_POINTS = 100_000;
const GROUP_BYTES = 32 * 1024 * 1024;
/** Parquet counts nanoseconds with a sign. */
const LAST_TIME = 2n ** 63n - 1n;
const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;
const NANOSECONDS = { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'NANOS' } as const;
const VALUES: Column[] = [
  { name: 'value', type: 'DOUBLE' },
  { name: 'int', type: 'INT64' },
  { name: 'uint', type: 'INT64', converted_type: 'UINT_64' },
  { name: 'bool', type: 'BOOLEAN' },
  { name: 'text', ...TEXT },
  { name: 'binary', type: 'BYTE_ARRAY' },
];
const SCHEMA: Column[] = [
  { name: 'root', num_children: 3 + VALUES.length },
  { name: 'time', type: 'INT64', logical_type: NANOSECONDS, repetition_type: 'REQUIRED' },
  { name: 'tags', ...TEXT, repetition_type: 'REQUIRED' },
  { name: 'kind', ...TEXT, repetition_type: 'REQUIRED' },
  ...VALUES.map((column): Column => ({ ...column, repetition_type: 'OPTIONAL' })),
];

/** Holds one row group at a time, and returns how many points there were. */
export async function writeParquet(points: AsyncIterable<Point>): Promise<number> {
  if (process.stdout.isTTY) throw new UsageError('Parquet is not text. Send it to a file, as with > points.parquet.');
  const bytes = new ByteWriter();
  const file = new ParquetWriter({ writer: bytes, schema: SCHEMA, kvMetadata: [OWN_PARQUET] });
  const drain = async (): Promise<void> => {
    await writeOut(bytes.getBytes().slice());
    // Its `offset` goes on counting, as the index of the file needs.
    bytes.index = 0;
  };
  let group: Point[] = [];
  let [count, lateCount, groupBytes] = [0, 0, 0];
  const writeGroup = async (): Promise<void> => {
    await file.write({ columnData: columnsOf(group), rowGroupSize: GROUP_POINTS });
    [group, groupBytes] = [[], 0];
    await drain();
  };
  for await (const point of points) {
    count++;
    if (point.time > LAST_TIME) lateCount++;
    else group.push(point);
    if (typeof point.value === 'string' || point.value instanceof Uint8Array) groupBytes += point.value.length;
    if (group.length === GROUP_POINTS || groupBytes > GROUP_BYTES) await writeGroup();
  }
  if (group.length > 0) await writeGroup();
  await file.finish();
  await drain();
  if (lateCount > 0) {
    say(`Parquet has no times after 2262, so ${counted(lateCount, 'point is', 'points are')} left out.`);
    say('Use --format jsonl or --format csv to export every point unchanged.');
    process.exitCode = 1;
  }
  return count;
}

function columnsOf(points: readonly Point[]): { name: string; data: unknown[] }[] {
  const columnOf = ({ kind }: Point): string => (kind === 'float' || kind === 'counter' ? 'value' : kind);
  return [
    { name: 'time', data: points.map(({ time }) => time) },
    { name: 'tags', data: points.map(({ tags }) => JSON.stringify(tags)) },
    { name: 'kind', data: points.map(({ kind }) => kind) },
    ...VALUES.map(({ name }) => ({ name, data: points.map((each) => (columnOf(each) === name ? each.value : null)) })),
  ];
}
