// Drains a namespace beside its writer. One record can still land in a file after it was claimed, so whole records are
// sent at once, and a file is removed only when it is complete or has long been quiet.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger, Origin } from '@marquise/types';
import { counted, messageOf } from '@marquise/types/internal';
import type { ClaimedFile } from './claimed-file.js';
import { type Destination, isRefusal } from './destination.js';
import { openPaths } from './open-files.js';
import { CONTENTS, POINTS, type RecordFormat, type RecordRun } from './records.js';
import { SpoolQueue } from './spool-queue.js';

const POLL_MS = 250;
/** The quiet time of a single run, which must end soon. It applies only to files that no process has open. */
const ONCE_QUIET_MS = 1000;

export interface ForwarderOptions {
  readonly origin: Origin;
  /** How long a file must stay as it is before it counts as complete. */
  readonly quietMs: number;
  readonly logger: Logger;
  readonly signal: AbortSignal;
}

interface RejectedRecord {
  readonly record: Uint8Array;
  readonly reason: string;
}

export class Forwarder {
  /** Records that the destination has taken, by folder. */
  readonly sent = { points: 0, contents: 0 };
  quarantinedCount = 0;
  /** Dicts are sent first, so that a point is stored after the tags that were written before it. */
  readonly #queues: SpoolQueue[];

  constructor(
    folder: string,
    private readonly destination: Destination,
    private readonly options: ForwarderOptions,
  ) {
    this.#queues = [new SpoolQueue(folder, CONTENTS), new SpoolQueue(folder, POINTS)];
  }

  /** The files that are claimed, and may still grow. */
  get watchedFiles(): ClaimedFile[] {
    return this.#queues.flatMap(({ files }) => [...files]);
  }

  /** Ends only by throwing, which aborting the signal causes. */
  async follow(): Promise<never> {
    const { quietMs, signal } = this.options;
    for (;;) {
      this.#claimNew();
      await this.#drain((file) => file.quietMs >= quietMs);
      await sleep(POLL_MS, undefined, { signal });
    }
  }

  /** Sends what is there. A file that a process has open stays for the next run, which sends only what it gains. */
  async once(): Promise<void> {
    const { quietMs, signal } = this.options;
    const isQuiet = (file: ClaimedFile): boolean => file.quietMs >= quietMs;
    this.#claimNew();
    await this.#drain(isQuiet);
    if (this.watchedFiles.length === 0) return;
    await sleep(Math.min(quietMs, ONCE_QUIET_MS), undefined, { signal });
    const open = openPaths();
    const closed = new Set(this.watchedFiles.filter(({ path }) => !open.has(path)));
    await this.#drain((file) => closed.has(file) || isQuiet(file));
  }

  /** Points are claimed first, for the same reason that they are sent last. */
  #claimNew(): void {
    for (const queue of this.#queues.toReversed()) queue.claimNew();
  }

  async #drain(isFinished: (file: ClaimedFile) => boolean): Promise<void> {
    for (const queue of this.#queues) {
      // Before the reading, or the last record could land between the two.
      queue.markComplete();
      for (const file of queue.files) {
        await this.#sendWholeRecords(queue, file);
        if (file.isComplete || isFinished(file)) await this.#finish(queue, file);
      }
    }
  }

  async #sendWholeRecords(queue: SpoolQueue, file: ClaimedFile): Promise<void> {
    const { format } = queue;
    for (let run = file.nextRun(format); run; run = file.nextRun(format)) {
      const refusals = await this.#send(format, run);
      if (refusals.length > 0) {
        const path = await queue.quarantineRecords(file, Buffer.concat(refusals.map(({ record }) => record)));
        this.#reportQuarantine(
          `Moved ${counted(refusals.length, `rejected ${format.noun}`)} to ${path}: ${refusals[0].reason}`,
        );
      }
      file.markSent(run.bytes.length);
    }
  }

  /** Halves a run that is refused, until the records at fault stand alone. */
  async #send(format: RecordFormat, run: RecordRun): Promise<RejectedRecord[]> {
    this.options.signal.throwIfAborted();
    try {
      await this.destination.send(format.toBatch(this.options.origin, run.bytes));
      this.sent[format.folder] += run.count;
      return [];
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (run.count === 1) return [{ record: run.bytes, reason: messageOf(error) }];
      const [earlier, later] = run.halves();
      return [...(await this.#send(format, earlier)), ...(await this.#send(format, later))];
    }
  }

  async #finish(queue: SpoolQueue, file: ClaimedFile): Promise<void> {
    const unsentBytes = file.unsentBytes();
    if (unsentBytes === 0) return queue.remove(file);
    // It grew at the last moment.
    if (file.nextRun(queue.format)) return;
    const path = await queue.quarantine(file);
    this.#reportQuarantine(
      `Moved a damaged file to ${path}: the record at byte ${file.sentBytes} is cut off or too long. ` +
        `The records before it were forwarded, and the last ${counted(unsentBytes, 'byte')} could not be.`,
    );
  }

  #reportQuarantine(message: string): void {
    this.quarantinedCount++;
    this.options.logger.warn(message);
  }
}
