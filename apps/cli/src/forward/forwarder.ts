// Drains a namespace beside its writer. One record can still land in a file after it was taken, so whole records are
// sent at once, and a file is removed only when it is complete or has long been quiet.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger, Origin } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { counted } from '../output.js';
import { type Destination, isRefusal } from './destination.js';
import { openPaths } from './open-files.js';
import { Queue } from './queue.js';
import { CONTENTS, POINTS, type RecordFormat, type Run } from './records.js';
import type { TakenFile } from './taken-file.js';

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

interface Refusal {
  readonly record: Uint8Array;
  readonly reason: string;
}

export class Forwarder {
  /** Records that the far end has taken, by folder. */
  readonly sent = { points: 0, contents: 0 };
  filesSetAside = 0;
  /** Dicts are sent first, so that a point is stored after the tags that were written before it. */
  readonly #queues: Queue[];

  constructor(
    folder: string,
    private readonly destination: Destination,
    private readonly options: ForwarderOptions,
  ) {
    this.#queues = [new Queue(folder, CONTENTS), new Queue(folder, POINTS)];
  }

  /** The files that are taken, and may still grow. */
  get watchedFiles(): TakenFile[] {
    return this.#queues.flatMap(({ files }) => [...files]);
  }

  /** Ends only by throwing, which aborting the signal causes. */
  async follow(): Promise<never> {
    const { quietMs, signal } = this.options;
    for (;;) {
      this.#takeNew();
      await this.#drain((file) => file.quietMs >= quietMs);
      await sleep(POLL_MS, undefined, { signal });
    }
  }

  /** Sends what is there. A file that a process has open stays for the next run, which sends only what it gains. */
  async once(): Promise<void> {
    const { quietMs, signal } = this.options;
    const isQuiet = (file: TakenFile): boolean => file.quietMs >= quietMs;
    this.#takeNew();
    await this.#drain(isQuiet);
    if (this.watchedFiles.length === 0) return;
    await sleep(Math.min(quietMs, ONCE_QUIET_MS), undefined, { signal });
    const open = openPaths();
    const closed = new Set(this.watchedFiles.filter(({ path }) => !open.has(path)));
    await this.#drain((file) => closed.has(file) || isQuiet(file));
  }

  /** Points are taken first, for the same reason that they are sent last. */
  #takeNew(): void {
    for (const queue of this.#queues.toReversed()) queue.takeNew();
  }

  async #drain(isFinished: (file: TakenFile) => boolean): Promise<void> {
    for (const queue of this.#queues) {
      // Before the reading, or the last record could land between the two.
      queue.noteComplete();
      for (const file of queue.files) {
        await this.#sendWholeRecords(queue, file);
        if (file.isComplete || isFinished(file)) await this.#finish(queue, file);
      }
    }
  }

  async #sendWholeRecords(queue: Queue, file: TakenFile): Promise<void> {
    const { format } = queue;
    for (let run = file.nextRun(format); run; run = file.nextRun(format)) {
      const refusals = await this.#send(format, run);
      if (refusals.length > 0) {
        const path = await queue.setRecordsAside(file, Buffer.concat(refusals.map(({ record }) => record)));
        this.#reportSetAside(`Set ${counted(refusals.length, format.noun)} aside in ${path}: ${refusals[0].reason}`);
      }
      file.markSent(run.bytes.length);
    }
  }

  /** Halves a run that is refused, until the records at fault stand alone. */
  async #send(format: RecordFormat, run: Run): Promise<Refusal[]> {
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

  async #finish(queue: Queue, file: TakenFile): Promise<void> {
    const unsentBytes = file.unsentBytes();
    if (unsentBytes === 0) return queue.remove(file);
    // It grew at the last moment.
    if (file.nextRun(queue.format)) return;
    const path = await queue.setAside(file);
    this.#reportSetAside(
      `Set a damaged file aside as ${path}: the record at byte ${file.sentBytes} is cut off or too long. ` +
        `The records before it were forwarded, and the last ${counted(unsentBytes, 'byte')} could not be.`,
    );
  }

  #reportSetAside(message: string): void {
    this.filesSetAside++;
    this.options.logger.warn(message);
  }
}
