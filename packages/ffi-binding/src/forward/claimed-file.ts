// A spool file that has been moved to cur/. Its name holds all that must outlast the forwarder:
//
//   v1-ORDER-SENT-NAME     its place in line, how many of its bytes the destination has, and its name in new/
import { closeSync, openSync, readSync, renameSync, statSync, unlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { type RecordFormat, RecordRun } from './records.js';

const VERSION = 1;
const RUN_BYTES = 2 ** 20;
/** ZeroMQ drops a message that is past the server's 64 MiB in silence, so a larger record would be resent for ever. */
const MAX_RECORD_BYTES = 60 * 2 ** 20;

export class ClaimedFile {
  /** Whether its writer is known to have moved on. */
  isComplete = false;
  #sizeBytes: number | undefined;
  #changedAtMs = performance.now();

  private constructor(
    private readonly folder: string,
    readonly order: number,
    public sentBytes: number,
    readonly originalName: string,
  ) {}

  /** Moves a file into `folder`. A record that is being written follows it there. */
  static claim(path: string, folder: string, order: number): ClaimedFile {
    const file = new ClaimedFile(folder, order, 0, basename(path));
    renameSync(path, file.path);
    return file;
  }

  /** A file that an earlier run claimed, or undefined if its name is not one of ours. */
  static resume(path: string): ClaimedFile | undefined {
    const [, version, rest] = /^v(\d+)-(.*)$/s.exec(basename(path)) ?? [];
    if (Number(version) > VERSION)
      throw new MarquiseError('NEWER_FORMAT', `${path} was taken by a newer Marquise. Forward it with that one.`);
    const [, order, sentBytes, originalName] = /^(\d+)-(\d+)-(.+)$/s.exec(rest ?? '') ?? [];
    const file = new ClaimedFile(dirname(path), Number(order), Number(sentBytes), originalName);
    if (file.path !== path) return undefined;
    const { size, ctimeMs } = statSync(path);
    file.#sizeBytes = size;
    file.#changedAtMs -= Math.max(Date.now() - ctimeMs, 0);
    return file;
  }

  get path(): string {
    return join(this.folder, `v${VERSION}-${this.order}-${this.sentBytes}-${this.originalName}`);
  }

  /** How long it has not grown, as far as `unsentBytes` has seen. */
  get quietMs(): number {
    return performance.now() - this.#changedAtMs;
  }

  /** Looks at the file anew. */
  unsentBytes(): number {
    const { size } = statSync(this.path);
    if (size !== this.#sizeBytes) this.#changedAtMs = performance.now();
    this.#sizeBytes = size;
    // A power cut can take bytes that were sent, since the writer never syncs.
    return Math.max(size - this.sentBytes, 0);
  }

  /** The next whole records that are not sent, if there are any. */
  nextRun(format: RecordFormat): RecordRun | undefined {
    const unsentBytes = this.unsentBytes();
    if (unsentBytes === 0) return undefined;
    let bytes = this.#read(Math.min(unsentBytes, RUN_BYTES));
    const firstBytes = format.sizeAt(bytes, 0);
    if (firstBytes > Math.min(unsentBytes, MAX_RECORD_BYTES)) return undefined;
    if (firstBytes > bytes.length) bytes = this.#read(firstBytes);
    return RecordRun.scan(format, bytes);
  }

  /** Not synced: if a power cut undoes it, those bytes are only sent again. */
  markSent(byteCount: number): void {
    const before = this.path;
    this.sentBytes += byteCount;
    renameSync(before, this.path);
  }

  remove(): void {
    unlinkSync(this.path);
  }

  #read(byteCount: number): Buffer {
    const descriptor = openSync(this.path, 'r');
    try {
      const bytes = Buffer.allocUnsafe(byteCount);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, byteCount, this.sentBytes));
    } finally {
      closeSync(descriptor);
    }
  }
}
