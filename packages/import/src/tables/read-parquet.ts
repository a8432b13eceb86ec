import { statSync } from 'node:fs';
import type { Batch } from '@marquise/types';
import { describeValue, messageOf } from '@marquise/types/internal';
import { asyncBufferFromFile, type FileMetaData, parquetMetadataAsync, parquetSchema } from 'hyparquet';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { flattened } from '../json/records.js';
import { ParquetDecoder, type Rows } from '../parquet-decoder.js';
import type { ByteInput } from '../text/bytes.js';
import { OWN_PARQUET, readOwnRows } from './own-parquet.js';
import { type CellRecord, readRecords } from './read-table.js';

/** A file is read by row groups. A pipe is held whole, since Parquet's index is at its end. */
export async function* readParquet(bytes: ByteInput, path: string | undefined, job: ImportJob): AsyncGenerator<Batch> {
  const refuse = (cause: unknown): never => {
    const problem = `${bytes.name} is a Parquet file that cannot be read (${messageOf(cause)}).`;
    throw new ImportError('UNREADABLE_INPUT', `${problem} Copy it again, or export it as CSV.`, { cause });
  };
  const isSeekable = path !== undefined && !bytes.isGzipped && statSync(path).isFile();
  const source = isSeekable ? path : new Uint8Array(await bytes.whole()).buffer;
  const file = typeof source === 'string' ? await asyncBufferFromFile(source) : source;
  const { byteLength } = file;
  const metadata = await parquetMetadataAsync(file).catch(refuse);
  const isExport = checkExport(metadata, bytes.name, job);
  const decoder = new ParquetDecoder({ source, metadata });

  async function* groups(): AsyncGenerator<Rows> {
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      yield await decoder.decode({ rowStart, rowEnd, isExport }).catch(refuse);
      job.report.progress(Math.round((byteLength * rowEnd) / Number(metadata.num_rows)), byteLength);
      rowStart = rowEnd;
    }
  }

  try {
    yield* isExport ? readOwnRows(groups(), job) : readForeignRows(groups(), metadata, job);
  } finally {
    await decoder.close();
  }
}

/** The first row group decides the columns. */
async function* readForeignRows(
  groups: AsyncGenerator<Rows>,
  metadata: FileMetaData,
  job: ImportJob,
): AsyncGenerator<Batch> {
  const recordsOf = (rows: Rows): CellRecord[] => {
    applySchema(rows, metadata);
    return rows.map((row) => flattened(row));
  };
  const first = [recordsOf((await groups.next()).value ?? [])];
  async function* all(): AsyncGenerator<CellRecord[]> {
    // Taking it out lets it be freed before the next is decoded.
    yield* first.splice(0);
    for await (const rows of groups) yield recordsOf(rows);
  }
  yield* readRecords(first, all(), job);
}

/** Whether the file is our own export. If so, it must be one that can be read as asked. */
function checkExport(metadata: FileMetaData, name: string, job: ImportJob): boolean {
  const version = metadata.key_value_metadata?.find(({ key }) => key === OWN_PARQUET.key)?.value;
  if (version === undefined) return false;
  if (version !== OWN_PARQUET.value) {
    const problem = `${name} is an export of version ${describeValue(version)}, which is newer than this program.`;
    throw new ImportError('UNREADABLE_INPUT', `${problem} Upgrade Marquise.`);
  }
  if (job.time || job.tag || job.value || job.ignore)
    throw new ImportError('BAD_OPTION', "An export's columns have their roles. Leave out the flags for them.");
  job.report.reading('Columns', 'those of "marquise read --format parquet"');
  return true;
}

/** Applies what the schema says of a column, and its values do not. */
function applySchema(rows: Rows, metadata: FileMetaData): void {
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
