import { statSync } from 'node:fs';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { Batch } from '@marquise/types';
import { describeValue, messageOf } from '@marquise/types/internal';
import { decompress } from 'fzstd';
import {
  type AsyncBuffer,
  asyncBufferFromFile,
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
} from 'hyparquet';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { flattened } from '../json/records.js';
import type { ByteInput } from '../text/bytes.js';
import { OWN_PARQUET, readOwnRows } from './own-parquet.js';
import { type CellRecord, readRecords } from './read-table.js';

type Rows = Record<string, unknown>[];
type ReadOptions = Pick<Parameters<typeof parquetReadObjects>[0], 'parsers' | 'utf8'>;

const COMPRESSORS: Compressors = {
  GZIP: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length || 1 }),
  BROTLI: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length || 1 }),
  ZSTD: (bytes) => decompress(bytes),
};
/** The library's own give a `Date`, which holds no more than milliseconds. */
const TIMES_AS_TEXT = {
  timestampFromMilliseconds: (ms: bigint) => showTime(ms * 1_000_000n),
  timestampFromMicroseconds: (us: bigint) => showTime(us * 1000n),
  timestampFromNanoseconds: showTime,
  dateFromDays: (days: number) => showTime(BigInt(days) * 86_400_000_000_000n).split('T')[0],
};

/** A file is read by row groups. A pipe is held whole, since Parquet's index is at its end. */
export async function* readParquet(bytes: ByteInput, path: string | undefined, job: ImportJob): AsyncGenerator<Batch> {
  const refuse = (cause: unknown): never => {
    const problem = `${bytes.name} is a Parquet file that cannot be read (${messageOf(cause)}).`;
    throw new ImportError('UNREADABLE_INPUT', `${problem} Copy it again, or export it as CSV.`, { cause });
  };
  const isSeekable = path !== undefined && !bytes.isGzipped && statSync(path).isFile();
  const file: AsyncBuffer = isSeekable ? await asyncBufferFromFile(path) : new Uint8Array(await bytes.whole()).buffer;
  const metadata = await parquetMetadataAsync(file).catch(refuse);

  async function* groups(options: ReadOptions, count?: number): AsyncGenerator<Rows> {
    let rowStart = 0;
    for (const group of metadata.row_groups.slice(0, count)) {
      const rowEnd = rowStart + Number(group.num_rows);
      const range = { file, metadata, rowStart, rowEnd };
      yield await parquetReadObjects({ ...range, compressors: COMPRESSORS, ...options }).catch(refuse);
      if (!count)
        job.report.progress(Math.round((file.byteLength * rowEnd) / Number(metadata.num_rows)), file.byteLength);
      rowStart = rowEnd;
    }
  }
  async function* records(count?: number): AsyncGenerator<CellRecord[]> {
    for await (const rows of groups({ parsers: TIMES_AS_TEXT }, count)) {
      mend(rows, metadata);
      yield rows.map((row) => flattened(row));
    }
  }

  const version = metadata.key_value_metadata?.find(({ key }) => key === OWN_PARQUET.key)?.value;
  const hasRoles = job.time || job.tag || job.value || job.ignore;
  if (version === undefined) return yield* readRecords(records(1), records(), job);
  if (version !== OWN_PARQUET.value) {
    const problem = `${bytes.name} is an export of version ${describeValue(version)}, which is newer than this program.`;
    throw new ImportError('UNREADABLE_INPUT', `${problem} Upgrade Marquise.`);
  }
  if (hasRoles)
    throw new ImportError('BAD_OPTION', "An export's columns have their roles. Leave out the flags for them.");
  job.report.reading('Columns', 'those of "marquise read --format parquet"');
  yield* readOwnRows(groups({ utf8: false, parsers: { timestampFromNanoseconds: (ns: bigint) => ns } }), job);
}

/** Applies what the schema says of a column, and its values do not. */
function mend(rows: Rows, metadata: FileMetaData): void {
  for (const { element } of parquetSchema(metadata).children) {
    const { name, logical_type: type, scale } = element;
    const isWallTime = element.type === 'INT96' || (type?.type === 'TIMESTAMP' && !type.isAdjustedToUTC);
    for (const row of rows) {
      const value = row[name];
      if (isWallTime && typeof value === 'string') row[name] = value.replace(/Z$/, '');
      // The library scales a decimal by a power of 0.1, which is not exact.
      else if (scale && scale > 0 && scale <= 100 && typeof value === 'number')
        row[name] = Number(value.toFixed(scale));
      else if (name === '__index_level_0__' && typeof value === 'bigint') delete row[name];
    }
  }
}

function showTime(ns: bigint): string {
  const fraction = ((ns % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  const iso: string | null = new Date(Number((ns - fraction) / 1_000_000n)).toJSON();
  return iso?.replace('.000', fraction ? `.${String(fraction).padStart(9, '0')}` : '') ?? `${ns} ns`;
}
