// A log that follows each fsync with a mark, the one byte 02, which vouches for all before it. Unreadable bytes before
// a mark are therefore damage, and those after the last are only the trace of a crash.
import { MarquiseError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Disk, RecordLog, readSegment, segmentPath } from '@marquise/wal';
import type { Context } from './context.js';
import type { Damage } from './damage.js';

const MARK = Uint8Array.of(2);
/** A record that starts like this means nothing. */
export const PADDING = Uint8Array.of(3);

export class VouchedLog {
  readonly #log: RecordLog;
  /** Where the last record ends, unless that is a mark. */
  #last: { segment: number; end: number } | undefined;

  /** @param afterSegment New segments get higher numbers than this, even if all the old ones are gone. */
  constructor(
    private readonly directory: string,
    private readonly context: Context,
    afterSegment = 0,
  ) {
    const { disk, clock } = context;
    const lastIdPath = segmentPath(directory, afterSegment).replace(/wal$/, 'last');
    const isCovered = (name: string): boolean => Number(/^_(\d+)\./.exec(name)?.[1]) >= afterSegment;
    if (afterSegment > 0 && !disk.list(directory).some(isCovered)) disk.open(lastIdPath, 'create').close();
    const segmentBytes = Number.POSITIVE_INFINITY;
    this.#log = RecordLog.open(directory, { disk, clock, segmentBytes, onFailedSync: 'discard' });
  }

  get segments(): number[] {
    return this.#log.segments().map(({ id }) => id);
  }

  append(parts: readonly Uint8Array[]): void {
    try {
      this.#last = this.#log.append(parts);
    } catch (error) {
      throw codeOf(error) === 'ENOENT' ? removedError(this.directory) : error;
    }
  }

  /** If it fails, the records since the last success are cut off. */
  async sync(): Promise<void> {
    const last = this.#last;
    try {
      await this.#log.sync();
    } catch (error) {
      this.#last = undefined;
      throw codeOf(error) === 'ENOENT' ? removedError(this.directory) : error;
    }
    if (!last) return;
    // An fsync of a file that has been removed succeeds.
    const sizeBytes = this.context.disk.stat(segmentPath(this.directory, last.segment))?.sizeBytes ?? 0;
    if (sizeBytes < last.end) throw removedError(this.directory);
    if (this.#last !== last || this.#log.currentSegment !== last.segment) return;
    this.#last = undefined;
    try {
      this.#log.append(MARK);
    } catch {
      // The records are safe without it, and the next append meets the same failure.
    }
  }

  /** Later records go to a new segment. Returns those that there are. */
  roll(): number[] {
    this.#log.closeSegment();
    return this.segments;
  }

  remove(segments: readonly number[]): Promise<void> {
    if (this.#last && segments.includes(this.#last.segment)) this.#last = undefined;
    return this.#log.remove(segments);
  }

  /** Each change has reported its own failure already. */
  async close(): Promise<void> {
    await this.#log.close().catch(() => {});
  }
}

export function removedError(path: string): MarquiseError {
  return new MarquiseError(
    'VAULT_REMOVED',
    `${path} was removed while the vault was open, so nothing more can be stored. Restart the program that serves it.`,
  );
}

export interface VouchedReading {
  readonly lost: Damage['lost'];
  /** Added to the description of damage. */
  readonly outcome: string;
  readonly onDamage: (damage: Damage) => void;
  readonly onMark?: () => void;
  /** For a log of version 1, in which any sound record vouches for those before it. */
  readonly hasNoMarks?: boolean;
}

/** The payloads of a segment's sound records, without the marks. */
export function* readVouched(disk: Disk, path: string, reading: VouchedReading): Generator<Uint8Array> {
  const { lost, outcome, onDamage, onMark, hasNoMarks } = reading;
  const gaps: Damage[] = [];
  const records = readSegment(disk, path, {
    onDamage: ({ offset, skippedBytes }) =>
      gaps.push({ path, offset, lost, problem: `${skippedBytes} bytes are unreadable. ${outcome}` }),
  });
  for (const { payload } of records) {
    const isMark = payload.length === 1 && payload[0] === MARK[0];
    if (isMark || hasNoMarks) for (const gap of gaps.splice(0)) onDamage(gap);
    if (isMark) onMark?.();
    else if (payload[0] !== PADDING[0]) yield payload;
  }
}
