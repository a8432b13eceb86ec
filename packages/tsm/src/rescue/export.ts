import { LineWriter, UnwritableError } from '@marquise/codec';
import { slice } from '@marquise/columns';
import type { Column, TimeRange } from '@marquise/types';
import { counted, rangeError } from '@marquise/types/internal';
import { cutIntoBlocks } from '../engine/merge.js';
import { type BinaryKey, bytesToText, splitKey, toTextKey } from '../format/keys.js';
import { Job } from './job.js';
import { findGroups, finishReading, mergeShards, type PointGroup, type ReadPointsOptions } from './read-points.js';

const CHUNK_BYTES = 64 * 1024;

export interface ExportOptions extends ReadPointsOptions {
  /** `line`, the default, is line protocol with times in nanoseconds. `jsonl` can carry every point. */
  readonly format?: 'line' | 'jsonl';
}

/** Collects the text of one group of shards. */
interface Printer {
  readonly sizeBytes: number;
  print(key: BinaryKey, column: Column): void;
  take(): Uint8Array;
}

/**
 * The points of `readPoints` as text, in chunks of whole lines. If they come from more than one database or policy,
 * the text says which. A point that the format cannot carry is left out, and is a problem of the kind `omitted`.
 */
export async function* exportData(path: string, options: ExportOptions = {}): AsyncGenerator<Uint8Array> {
  const { format = 'line' } = options;
  if (format !== 'line' && format !== 'jsonl') {
    throw rangeError('BAD_OPTION', `format must be 'line' or 'jsonl', not ${String(format)}.`);
  }
  const job = new Job(options);
  const groups = await findGroups(job, path, options);
  const hasSeveralSources = new Set(groups.map(({ source }) => source)).size > 1;
  if (format === 'line' && groups.length > 1) {
    job.notice(
      `Only comments keep the ${groups.length} databases, policies or folders apart. \`influx -import\` follows them, ` +
        'but /write does not: for that, export one at a time.',
    );
  }
  for (const { shards, ...group } of groups) {
    const { database, policy, source } = group;
    const context = groups.length === 1 ? {} : hasSeveralSources ? { source, database, policy } : { database, policy };
    const printer = format === 'line' ? new LinePrinter(job, source) : new JsonPrinter(context);
    let heading = format === 'line' ? headingOf(context) : '';
    for await (const [key, column] of mergeShards(job, shards, options)) {
      if (heading) yield Buffer.from(heading);
      heading = '';
      for (const block of cutIntoBlocks(column)) {
        printer.print(key, block);
        if (printer.sizeBytes >= CHUNK_BYTES) yield printer.take();
      }
    }
    if (printer.sizeBytes > 0) yield printer.take();
  }
  finishReading(job, path, options);
}

/** The comments that `influx -import` reads. */
function headingOf({ source, database, policy }: Partial<PointGroup>): string {
  const lines = [
    source !== undefined && `# SOURCE:${source}`,
    database !== undefined && '# DML',
    database !== undefined && `# CONTEXT-DATABASE:${database}`,
    policy !== undefined && `# CONTEXT-RETENTION-POLICY:${policy}`,
  ];
  return lines.map((line) => (line ? `${line.replace(/[\r\n]/g, encodeURIComponent)}\n` : '')).join('');
}

class LinePrinter implements Printer {
  readonly #writer = new LineWriter();

  constructor(
    private readonly job: Job,
    private readonly path: string,
  ) {}

  get sizeBytes(): number {
    return this.#writer.byteLength;
  }

  print(key: BinaryKey, column: Column): void {
    const { seriesKey, field } = splitKey(key);
    if (column.type === 'unsigned')
      this.job.notice('The export has unsigned values, such as 1u, which InfluxDB 1.x refuses.');
    if (column.type === 'word')
      this.job.notice(
        "A vault's words have no type, so their 64 bits are written as unsigned values. Its times are less 2^63.",
      );
    const typed: Column = column.type === 'word' ? { ...column, type: 'unsigned' } : column;
    try {
      const skipped = this.#writer.writeColumn(Buffer.from(seriesKey, 'latin1'), Buffer.from(field, 'latin1'), typed);
      for (const { index, part } of skipped) {
        this.#omit(
          key,
          slice(column, index, index + 1),
          part === 'time' ? 'this time' : `the value ${column.values[index]}`,
        );
      }
    } catch (error) {
      if (!(error instanceof UnwritableError)) throw error;
      this.#omit(key, column, `its ${error.part} (${error.reason})`);
    }
  }

  take(): Uint8Array {
    return this.#writer.take();
  }

  #omit(key: BinaryKey, { times }: Column, what: string): void {
    const range: TimeRange = { from: times[0], to: times[times.length - 1] };
    const message = `line protocol cannot carry ${what}; ${counted(times.length, 'point')} left out, which JSON lines can carry`;
    this.job.report({ kind: 'omitted', path: this.path, key: toTextKey(key), range, message });
  }
}

class JsonPrinter implements Printer {
  #text = '';

  constructor(private readonly context: Partial<PointGroup>) {}

  get sizeBytes(): number {
    return this.#text.length;
  }

  print(key: BinaryKey, column: Column): void {
    const { seriesKey, field } = splitKey(toTextKey(key));
    const head = JSON.stringify({ ...this.context, key: seriesKey, field, type: column.type }).slice(0, -1);
    for (let i = 0; i < column.times.length; i++) {
      this.#text += `${head},"time":"${column.times[i]}","value":${jsonValue(column, i)}}\n`;
    }
  }

  take(): Uint8Array {
    const bytes = Buffer.from(this.#text);
    this.#text = '';
    return bytes;
  }
}

/** What a JSON number cannot hold exactly is a string. */
function jsonValue({ type, values }: Column, index: number): string {
  if (type === 'boolean') return values[index] ? 'true' : 'false';
  if (type === 'string') return JSON.stringify(bytesToText(values[index]));
  if (type !== 'float' || !Number.isFinite(values[index])) return `"${values[index]}"`;
  return Object.is(values[index], -0) ? '-0.0' : String(values[index]);
}
