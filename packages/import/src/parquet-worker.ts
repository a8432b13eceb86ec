// The thread that decodes the row groups of one Parquet file.
import { parentPort, workerData } from 'node:worker_threads';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { showSignedTime } from '@marquise/types/internal';
import { decompress } from 'fzstd';
import { asyncBufferFromFile, type Compressors, parquetReadObjects } from 'hyparquet';
import type { GroupRequest, ParquetFile } from './parquet-decoder.js';

const COMPRESSORS: Compressors = {
  GZIP: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length || 1 }),
  BROTLI: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length || 1 }),
  ZSTD: (bytes) => decompress(bytes),
};
/** The library's own times are a `Date`, which holds no more than milliseconds. */
const OF_TABLES = {
  parsers: {
    timestampFromMilliseconds: (ms: bigint) => showTime(ms * 1_000_000n),
    timestampFromMicroseconds: (us: bigint) => showTime(us * 1000n),
    timestampFromNanoseconds: showTime,
    dateFromDays: (days: number) => showTime(BigInt(days) * 86_400_000_000_000n).split('T')[0],
  },
};
const OF_EXPORTS = { utf8: false, parsers: { timestampFromNanoseconds: (ns: bigint) => ns } };

const { source, metadata } = workerData as ParquetFile;
const file = typeof source === 'string' ? await asyncBufferFromFile(source) : source;

// An error ends the thread, and so reaches the decoder.
parentPort?.on('message', async ({ rowStart, rowEnd, isExport }: GroupRequest) => {
  const options = { compressors: COMPRESSORS, ...(isExport ? OF_EXPORTS : OF_TABLES) };
  parentPort?.postMessage(await parquetReadObjects({ file, metadata, rowStart, rowEnd, ...options }));
});

function showTime(ns: bigint): string {
  return showSignedTime(ns).replace('.000000000', '');
}
