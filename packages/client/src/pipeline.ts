import { type Batch, failureOf, MarquiseError, type Transport } from '@marquise/types';
import { withDeadline } from './deadline.js';
import { watchExit } from './exit-hooks.js';
import { countOf, type Ledger } from './ledger.js';
import type { Settings } from './options.js';
import { type Chunk, chunkOf, INHERITED } from './queue/chunk.js';
import { Delivery } from './queue/delivery.js';
import { Outbox } from './queue/outbox.js';
import { Neighbours } from './spool/neighbours.js';
import { OpenBatch } from './spool/open-batch.js';
import { randomWriter } from './spool/slot.js';
import type { Spool } from './spool/spool.js';
import { transportStateOf } from './spool/transport-state.js';
import { Recorder } from './tell/recorder.js';

/** Half of the 10 ms that are promised where the open batch cannot be mapped, since timers fire late. */
const SEAL_AFTER_MS = 5;
/** Where it can, its points are safe already, unless something befalls the file. */
const CHECK_MAPPED_AFTER_MS = 50;
/** Writing a full batch and sending it each take most of a millisecond. The host's timers get a turn in between. */
const RELEASE_AFTER_MS = 3;
const ADOPT_EVERY_MS = 5000;
const CHECK_NEIGHBOURS_EVERY_MS = 60_000;
/** How long a program that has finished is kept for a last try. */
const LAST_TRY_MS = 1000;
/** A `beforeExit` listener that tells a point would otherwise keep the program going for ever. */
const MAX_LAST_TRIES = 3;

/** From when a point survives the end of its process: as `tell` returns, 10 ms later, or only once it is delivered. */
export type CrashSafety = 'immediate' | 'delayed' | 'none';

/** What has not reached the destination, of all that was settled since the last flush. */
export interface FlushResult {
  rejected: number;
  /** There only if points were dropped. It is 0 if damage hides how many. */
  dropped?: number;
}

export interface Stats {
  /** `told + adopted` always equals `delivered + pending + rejected + dropped`. */
  readonly told: number;
  /** Points found in the spool, left by earlier clients. A large backlog is counted over a few moments. */
  readonly adopted: number;
  readonly delivered: number;
  readonly pending: number;
  readonly rejected: number;
  readonly dropped: number;
  /** The size of what waits in the spool. */
  readonly spoolBytes: number;
  /** How long the oldest pending point has waited, or 0. */
  readonly oldestPendingMs: number;
  readonly lastError: Error | undefined;
  /** The promise that holds for a point that is told now. */
  readonly crashSafety: CrashSafety;
}

type Timer = 'seal' | 'release' | 'period' | 'survey' | 'adopt' | 'neighbours';

/** A point's way from `tell` to the transport: recorder, outbox, delivery. This class decides when each step happens. */
export class Pipeline {
  readonly recorder: Recorder;
  readonly #outbox: Outbox;
  readonly #delivery: Delivery;
  readonly #timers = new Map<Timer, () => void>();
  readonly #waits = new Set<AbortController>();
  readonly #unwatchExit: () => void;
  #unreleasedBytes = 0;
  /** After a failed fsync, chunks below this number are safe only once they are delivered. */
  #doubtfulBelow = 0;
  /** The last sync left points in memory. */
  #owesSync = false;
  #rejectedAtLastFlush = 0;
  #lossesAtLastFlush = { dropped: 0, drops: 0 };
  /** False once nobody holds the client, and so nobody waits for it to close. */
  #isHeld = true;
  #lastTries = { count: 0, told: -1 };

  constructor(
    private readonly transport: Transport,
    private readonly spool: Spool | undefined,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {
    this.#outbox = new Outbox(spool, settings, ledger);
    this.#delivery = new Delivery(transport, this.#outbox, settings, ledger);
    const writer = spool?.writer ?? randomWriter(settings.random);
    const writers = { defaultTimes: writer, explicitTimes: explicitTimesWriter(settings, writer) };
    this.recorder = new Recorder(settings, writers, spool?.openBatch ?? new OpenBatch(settings), {
      opened: (toldMs) => {
        spool?.beginBatch(this.#outbox.next, toldMs);
        this.#onOpened();
      },
      sealed: (chunk) => this.#onSealed(chunk),
      clockSteppedBack: (backMs) => ledger.clockStep(backMs),
    });
    this.#unwatchExit = watchExit({ beforeExit: () => this.#lastTry(), exit: () => this.#onExit() });
    transport.unref?.();
    if (settings.originName !== undefined) transport.nameOrigin?.(settings.originName);
    if (!spool) return;
    transport.attachState?.(transportStateOf(spool, settings, ledger));
    this.#adopt(spool);
    this.#watch(new Neighbours(spool.directory, settings.disk, ledger));
  }

  /** Queues ready-made points after those told so far. */
  enqueue(batch: Batch): void {
    this.recorder.seal();
    if (batch.size > 1 && batch.body.length > this.settings.batchBytes) {
      for (const half of batch.split()) this.enqueue(half);
    } else if (batch.size > 0) {
      this.#onSealed(chunkOf(batch, this.settings.clock.now()));
      this.#onOpened();
    }
  }

  async flush(timeoutMs: number): Promise<FlushResult> {
    const before = this.#lossesAtLastFlush;
    const rejected = await this.#deliverAll(timeoutMs);
    const { dropped, drops } = this.ledger;
    this.#lossesAtLastFlush = { dropped, drops };
    return drops === before.drops ? { rejected } : { rejected, dropped: dropped - before.dropped };
  }

  /** Delivers the points so far. Unlike `flush`, it sets no deadline and takes no count of losses. */
  drain(signal: AbortSignal): Promise<void> {
    this.recorder.seal();
    return this.#delivery.drained(signal);
  }

  /** Returns how many points were refused since the last call. */
  async #deliverAll(timeoutMs: number): Promise<number> {
    const rejectedBefore = this.#rejectedAtLastFlush;
    let isDelivered = false;
    // The sync overlaps with the delivery, and leaves little for the one that `keepPosition` needs.
    void this.#syncSpool();
    await this.#wait(timeoutMs, 'delivered', async (signal) => {
      await this.#delivery.drained(signal);
      isDelivered = true;
      await this.#keepPosition();
    }).catch((error) => {
      if (!isDelivered) throw error;
    });
    this.#rejectedAtLastFlush = this.ledger.rejected;
    return this.ledger.rejected - rejectedBefore;
  }

  /** Where the spool cannot vouch for a point, only delivery makes it safe. */
  sync(timeoutMs: number): Promise<void> {
    return this.#wait(timeoutMs, 'safe', async (signal) => {
      const isSpooled = await this.#syncSpool();
      this.#delivery.dropUnspooled(true);
      if (!isSpooled) await this.#delivery.drained(signal);
    });
  }

  async resendRejected(timeoutMs: number): Promise<{ resent: number; rejected: number }> {
    await this.#deliverAll(timeoutMs);
    const sums = { resent: 0, rejected: 0 };
    await this.spool?.resendRejected(async (rejections) => {
      for (const { batch } of rejections) {
        this.enqueue(batch);
        sums.resent += batch.size;
      }
      sums.rejected += await this.#deliverAll(timeoutMs);
    });
    return sums;
  }

  async close(timeoutMs: number): Promise<void> {
    const { clock } = this.settings;
    const endMs = clock.monotonic() + timeoutMs;
    void this.#syncSpool();
    // The last of the time is for letting go of files and sockets.
    const deliveryMs = timeoutMs - Math.min(timeoutMs / 5, 500);
    await this.#wait(deliveryMs, 'delivered', (signal) => this.#delivery.drained(signal)).catch(() => {});

    const { obstacle } = this.#delivery;
    const lost = this.#stop('the client was closed before they could be delivered or spooled.');
    this.#unwatchExit();
    const release = Promise.allSettled([this.spool?.close(), (async () => this.transport.close())()]);
    const deadline = {
      clock,
      timeoutMs: Math.max(0, endMs - clock.monotonic()),
      keepAlive: this.#isHeld,
      error: () => new Error(),
    };
    const [spoolClosed] = await withDeadline(deadline, () => release).catch(() => []);
    for (const wait of this.#waits) wait.abort(this.#notYet('delivered', 'CLOSED', 'The client was closed'));
    if (spoolClosed?.status === 'rejected')
      this.ledger.spoolError(`Could not sync ${this.spool?.directory}.`, spoolClosed.reason);
    if (lost === 0) return;
    const message = `Lost ${countOf(lost)} for ${this.transport.destination}, with no spool to keep them. ${obstacle?.message ?? ''}`;
    throw new MarquiseError('POINTS_LOST', message.trim(), { cause: obstacle });
  }

  /** Closes a client that was collected, without holding up a program that finishes meanwhile. */
  abandon(timeoutMs: number): void {
    this.#isHeld = false;
    this.close(timeoutMs).catch(() => {});
  }

  stats(): Stats {
    const { told, adopted, delivered, pending, rejected, dropped, lastError } = this.ledger;
    const open = this.recorder.points;
    const never = Number.POSITIVE_INFINITY;
    const oldestMs = Math.min(
      this.#delivery.parcel?.toldMs ?? never,
      this.#outbox.oldestToldMs,
      this.recorder.openedMs ?? never,
    );
    return {
      told: told + open,
      adopted,
      delivered,
      pending: pending + open,
      rejected,
      dropped,
      spoolBytes: this.spool?.backlogs.reduce((sum, backlog) => sum + backlog.waitingBytes, 0) ?? 0,
      oldestPendingMs: Math.max(0, this.settings.clock.now() - oldestMs),
      lastError,
      crashSafety: !this.#outbox.isSpooling ? 'none' : this.spool?.openBatch.isMapped ? 'immediate' : 'delayed',
    };
  }

  #onOpened(): void {
    // The host's own `exit` listener is telling, and no timer will fire again.
    if (this.ledger.isExiting) this.#onExit();
    this.#sealSoon();
    this.#schedule('period', this.settings.batchPeriodMs, () => {
      void this.#syncSpool();
      this.#release();
    });
  }

  /** While points keep coming, a look at the mapped file that holds them does what a record would, for far less. */
  #sealSoon(): void {
    const told = (): number => this.ledger.told + this.recorder.points;
    const toldBefore = told();
    this.#schedule('seal', this.spool?.openBatch.isMapped ? CHECK_MAPPED_AFTER_MS : SEAL_AFTER_MS, () => {
      if (told() > toldBefore && this.spool?.keepsOpenChunk()) this.#sealSoon();
      else this.recorder.seal();
    });
  }

  #onSealed(chunk: Chunk): void {
    this.#outbox.push(chunk);
    this.#unreleasedBytes += chunk.body.length + chunk.sourceBytes;
    if (this.#unreleasedBytes >= this.settings.batchBytes)
      this.#schedule('release', RELEASE_AFTER_MS, () => this.#release());
  }

  #release(): void {
    this.#unreleasedBytes = 0;
    this.#delivery.release();
  }

  /** Says whether every point told so far now survives a power cut, other than those that the spool has lost. */
  async #syncSpool(): Promise<boolean> {
    this.recorder.seal();
    const isAllSpooled = this.#outbox.spill();
    this.#owesSync = !isAllSpooled;
    try {
      await this.spool?.sync();
    } catch (error) {
      this.#doubtfulBelow = this.#outbox.next;
      this.ledger.spoolError(
        `Could not sync ${this.spool?.directory}, so a power cut may lose the points in it.`,
        error,
      );
    }
    this.#delivery.dropUnspooled(false);
    return isAllSpooled && this.#delivery.head >= this.#doubtfulBelow;
  }

  /** Otherwise a power cut could make the next client send flushed points again, over later writes of them. */
  async #keepPosition(): Promise<void> {
    try {
      await this.spool?.keepPosition(() => this.#syncSpool());
    } catch (error) {
      const problem = `Could not save the position in ${this.spool?.directory}, so delivered points may be sent again.`;
      this.ledger.spoolError(problem, error);
    }
  }

  #adopt(spool: Spool): void {
    spool.repair();
    if (this.#owesSync) void this.#syncSpool();
    if (spool.adopt() || this.#outbox.head === INHERITED) this.#release();
    this.#survey(spool);
    this.#schedule('adopt', ADOPT_EVERY_MS, () => this.#adopt(spool));
  }

  #watch(neighbours: Neighbours): void {
    neighbours.check();
    this.#schedule('neighbours', CHECK_NEIGHBOURS_EVERY_MS, () => this.#watch(neighbours));
  }

  /** Counts inherited points, a segment of each slot at a time, so that a large backlog does not hold up the host. */
  #survey(spool: Spool): void {
    try {
      const hadMore = spool.backlogs.map((backlog) => backlog.surveyNext()).includes(true);
      if (hadMore) this.#schedule('survey', 0, () => this.#survey(spool));
    } catch {
      // Delivery meets the same error, reports it and tries again.
    }
  }

  #lastTry(): void {
    const { count, told } = this.#lastTries;
    this.recorder.seal();
    if (this.#delivery.head === this.#outbox.next || told === this.ledger.told || count === MAX_LAST_TRIES) return;
    this.#lastTries = { count: count + 1, told: this.ledger.told };
    this.#isHeld = true;
    this.#deliverAll(LAST_TRY_MS).catch(() => this.#delivery.interrupt());
  }

  #onExit(): void {
    this.ledger.isExiting = true;
    this.recorder.seal();
    this.#stop('the process ended before they could be delivered or spooled.');
  }

  /** Leaves all that it can in the spool, and returns how many points are lost. */
  #stop(why: string): number {
    for (const cancel of this.#timers.values()) cancel();
    this.spool?.lastAudit();
    this.#delivery.stop();
    const lost = this.#outbox.abandon();
    if (lost > 0) this.ledger.drop(lost, 'closed', why);
    return lost;
  }

  /** A timer that is already set stays as it is. One that `#stop` has cancelled is never set again. */
  #schedule(timer: Timer, delayMs: number, callback: () => void): void {
    if (this.#timers.has(timer)) return;
    const fire = (): void => {
      this.#timers.delete(timer);
      callback();
    };
    this.#timers.set(timer, this.settings.clock.after(delayMs, fire));
  }

  async #wait(timeoutMs: number, goal: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const controller = new AbortController();
    const error = (): Error => this.#notYet(goal, 'TIMEOUT', `${Math.round(timeoutMs)} ms have passed`);
    this.#waits.add(controller);
    try {
      await withDeadline({ clock: this.settings.clock, timeoutMs, keepAlive: this.#isHeld, error, controller }, work);
    } finally {
      this.#waits.delete(controller);
    }
  }

  #notYet(goal: string, ending: 'TIMEOUT' | 'CLOSED', when: string): Error {
    const { pending } = this.stats();
    const { obstacle } = this.#delivery;
    const inMemory = this.#outbox.memoryHead < this.#outbox.next || this.#delivery.parcel?.home === 'memory';
    const place = [this.spool && `the spool ${this.spool.directory}`, (inMemory || !this.spool) && 'memory']
      .filter(Boolean)
      .join(' and ');
    const cause = obstacle?.message ?? `${this.transport.destination} has not answered yet.`;
    const code = failureOf(obstacle) === 'forbidden' ? 'FORBIDDEN' : ending;
    const message = `${when} with ${countOf(pending)} not yet ${goal}, waiting in ${place}. ${cause}`;
    return Object.assign(new MarquiseError(code, message, { cause: obstacle }), { pending });
  }
}

/** Increments of one writer overwrite each other at one time, and those of different writers add up. */
function explicitTimesWriter({ repeatedIncrements, random }: Settings, slotsWriter: string): string {
  if (repeatedIncrements === undefined) return slotsWriter;
  return repeatedIncrements === 'add' ? randomWriter(random) : 'replay';
}
