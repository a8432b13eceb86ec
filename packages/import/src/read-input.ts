// Works out what an input is, by what it holds, and hands it to the reader for that.

import { statSync } from 'node:fs';
import { parseLines } from '@marquise/codec';
import type { Batch } from '@marquise/types';
import { ImportError } from './errors.js';
import type { ImportJob } from './job.js';
import type { JsonShape } from './json/read-documents.js';
import { mostFrequent } from './most-frequent.js';
import type { Format, FormatOptions } from './options.js';
import { preambleOf, readLines, STATEMENT } from './read-lines.js';
import { ByteInput } from './text/bytes.js';
import { LINE_END, TextInput } from './text/text-input.js';
import { checkedZone } from './time/time-reader.js';

/** JSON has shapes that take different options. */
type Reading = Format | JsonShape;

const FORMAT_NAMES: Record<Reading, string> = {
  csv: 'CSV',
  jsonl: 'JSON lines',
  records: 'JSON records',
  series: 'JSON series',
  line: 'line protocol',
  influx: "InfluxDB's files",
  prometheus: "Prometheus's text",
  xlsx: 'an Excel workbook',
  parquet: 'Parquet',
};
const TABLES: Reading[] = ['csv', 'records', 'xlsx', 'parquet'];
/** Options that mean nothing in some formats, where to ignore them would mislead. */
const FORMATS_OF_OPTIONS: [options: (keyof FormatOptions)[], formats: Reading[]][] = [
  [['delimiter'], ['csv']],
  [['header'], ['csv', 'xlsx']],
  [['sheet'], ['xlsx']],
  [['time', 'tag', 'value', 'ignore', 'decimal'], TABLES],
  [
    ['dateOrder', 'timezone', 'year'],
    [...TABLES, 'jsonl'],
  ],
  [['encoding'], ['csv', 'jsonl', 'records', 'series', 'line', 'prometheus']],
  [
    ['timeUnit', 'defaultTime'],
    [...TABLES, 'jsonl', 'series', 'line', 'prometheus'],
  ],
  [
    ['database', 'policy'],
    ['influx', 'line', 'jsonl'],
  ],
  [['wal'], ['influx']],
];
const ZIP_MAGIC = '504b0304';
/** PAR1 alone could start a header. What follows it in Parquet is the first field of a Thrift structure. */
const PARQUET_MAGIC = '5041523115';
/** By the hex of their first bytes. */
const OTHER_FILES = {
  d0cf11e0: 'an Excel workbook of the old kind, or with a password. Save it as .xlsx or CSV',
  '53514c69746520666f': 'an SQLite database. Export the table as CSV',
  '255044462d': 'a PDF. Export the data as CSV',
  '28b52ffd': 'packed with zstd. Pipe it in: zstd -dc FILE | marquise import -',
  fd377a585a: 'packed with xz. Pipe it in: xz -dc FILE | marquise import -',
  '425a6839': 'packed with bzip2. Pipe it in: bzip2 -dc FILE | marquise import -',
};
const TSM_MAGIC = '16d116d1';
const LIKE_JSON = /^\s*\{\s*(?:["'}]|$)/;
const PROMETHEUS_COMMENT = /^# (?:TYPE \S+ (?:counter|gauge|histogram|summary|untyped|unknown|info|stateset)|EOF)\s*$/m;
const LIKE_A_SAMPLE = /^\s*(?:[a-zA-Z_:][\w:.]* ?\{\s*(?:[\w.]+\s*=\s*".*)?|\{"[^"]+"(?:,.*=".*)?)\}\s*[-+.\dNI]/;
const LIKE_A_LINE = /^\s*(?:\\.|[^\s,;"\\])+(?:,(?:\\.|[^\s,=\\])+=(?:\\.|[^\s,\\])*)*[ \t]+(?:\\.|[^\s,=\\])+=\S/;

/** The points of a path or a stream. Some of the batches may be empty. */
export async function* readInput(source: string | AsyncIterable<Buffer>, job: ImportJob): AsyncGenerator<Batch> {
  if (job.timezone !== undefined) checkedZone(job.timezone);
  const status = typeof source === 'string' ? statSync(source, { throwIfNoEntry: false }) : undefined;
  if (typeof source === 'string' && !status) throw new ImportError('UNREADABLE_INPUT', `${source} does not exist.`);
  if (status?.isDirectory()) return yield* readFiles(source, job);

  const bytes = await ByteInput.open(source, job.report);
  try {
    const head = await bytes.head();
    if (job.format ? job.format === 'influx' : isInfluxFile(bytes.name, head)) return yield* readFiles(source, job);
    const magic = head.toString('hex', 0, 5);
    if (job.format === 'xlsx' || magic.startsWith(ZIP_MAGIC)) {
      acceptFormat('xlsx', job, bytes.isGzipped);
      return yield* (await import('./tables/read-xlsx.js')).readXlsx(bytes, job);
    }
    if (job.format === 'parquet' || magic === PARQUET_MAGIC) {
      acceptFormat('parquet', job, bytes.isGzipped);
      const path = typeof source === 'string' ? source : undefined;
      return yield* (await import('./tables/read-parquet.js')).readParquet(bytes, path, job);
    }
    const other = Object.entries(OTHER_FILES).find(([hex]) => head.toString('hex', 0, 16).startsWith(hex));
    if (other) throw new ImportError('UNREADABLE_INPUT', `${bytes.name} is ${other[1]}.`);

    const input = new TextInput(bytes, head, job);
    if (!input.encoding && !job.format && isBinary(head)) {
      throw new ImportError('UNREADABLE_INPUT', `${input.name} is not text. If it is, give --encoding or --format.`);
    }
    if ((await input.head()) === '') bytes.lookFurther();
    const family = job.format ?? formatOf(await input.head(), input.name);
    const json = family === 'jsonl' ? await import('./json/read-documents.js') : undefined;
    const shape = await json?.shapeOfJson(input, job);
    if (json && !shape) bytes.lookFurther();
    const format = shape ?? (await json?.shapeOfJson(input, job)) ?? family;
    acceptFormat(format, job, bytes.isGzipped);
    if (format === 'csv') yield* (await import('./csv/read-csv.js')).readCsv(input, job);
    else if (format === 'jsonl') yield* (await import('./read-json.js')).readJson(input, job);
    else if (json) yield* (format === 'series' ? json.readJsonSeries : json.readJsonRecords)(input, job);
    else if (format === 'prometheus')
      yield* (await import('./prometheus/read-exposition.js')).readExposition(input, job);
    else if (format === 'line') yield* readLines(input, job);
    job.report.reading('Encoding', input.encoding ?? 'ascii');
  } finally {
    await bytes.close();
  }
}

async function* readFiles(path: string | AsyncIterable<Buffer>, job: ImportJob): AsyncGenerator<Batch> {
  if (typeof path !== 'string')
    throw new ImportError('BAD_OPTION', "InfluxDB's files cannot come through a pipe. Give their path.");
  if ((job.format ?? 'influx') !== 'influx')
    throw new ImportError('BAD_OPTION', `${path} is a folder. Import its files one by one.`);
  acceptFormat('influx', job, false);
  yield* (await import('./read-influx.js')).readInflux(path, job);
}

function isInfluxFile(name: string, head: Buffer): boolean {
  const isTar = head.toString('latin1', 257, 262) === 'ustar' && head.includes(0);
  return isTar || head.toString('hex', 0, 4) === TSM_MAGIC || /\.(?:tsm|wal|manifest)$/.test(name);
}

/** A value may hold anything, so text that starts as an export does is given the benefit of the doubt. */
function isBinary(head: Buffer): boolean {
  const controls = head.filter((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x20)).length;
  return controls > 4 + head.length / 20 && !/^(?:time,|\{"|# |[^ ]+ [^ ]+=")/.test(head.toString('latin1'));
}

function formatOf(head: string, name: string): Format {
  if (/^\s*<(?:!doctype|html|\?xml)/i.test(head)) {
    throw new ImportError('UNREADABLE_INPUT', `${name} is a web page or XML. Download or export the data as CSV.`);
  }
  const lines = head
    .split(LINE_END)
    .filter((line) => !/^\s*(?:#|\/\/|```|$)/.test(line) && !STATEMENT.test(line))
    .slice(0, 100)
    .map((line) => line.slice(0, 70_000));
  const saysLines = /^# (?:DDL|DML|INFLUXDB EXPORT|precision:)/m.test(preambleOf(head));
  if (saysLines || parseLines(head).points[0]?.line === 1) return 'line';
  if (/^\s*\[\s*[[{\]]/.test(lines.slice(0, 2).join(''))) return 'jsonl';
  const hasSamples = lines.filter((line) => LIKE_A_SAMPLE.test(line)).length * 2 > lines.length;
  if (hasSamples || PROMETHEUS_COMMENT.test(preambleOf(head)) || /\.prom(?:\.gz)?$/i.test(name)) return 'prometheus';
  if (/^\s*\{\s*"/.test(head)) return 'jsonl';
  // The first line counts most, since others may be inside a value. But it may be a bad one.
  const formats = lines.map((line) => (LIKE_JSON.test(line) ? 'jsonl' : LIKE_A_LINE.test(line) ? 'line' : 'csv'));
  if (/\.(?:lp|line)(?:\.gz)?$/i.test(name) && formats[0] !== 'jsonl') return 'line';
  const isHeader = /(?:^|[,;\t])"?(?:time|date)\w*"?(?:[,;\t]|$)/i.test(lines[0]);
  return (formats[0] === 'csv' && !isHeader ? mostFrequent(formats) : formats[0]) ?? 'csv';
}

/** Reports the format, and refuses the options that it has no use for. */
function acceptFormat(format: Reading, job: ImportJob, isGzipped: boolean): void {
  job.report.reading('Format', FORMAT_NAMES[format] + (isGzipped ? ', gzipped' : ''));
  const idle = FORMATS_OF_OPTIONS.flatMap(([options, formats]) => (formats.includes(format) ? [] : options));
  const given = idle.find((option) => job[option] !== undefined);
  if (!given) return;
  const flag = `--${given.replace(/[A-Z]/, '-$&').toLowerCase()}`;
  throw new ImportError(
    'BAD_OPTION',
    `${flag} has no use in ${FORMAT_NAMES[format]}. Leave it out, or give another --format.`,
  );
}
