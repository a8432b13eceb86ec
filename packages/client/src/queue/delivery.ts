import { type Batch, failureOf, MarquiseError, type Transport, TransportError } from '@marquise/types';
import { messageOf, soon } from '@marquise/types/internal';
import { noAnswer, withDeadline } from '../deadline.js';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import { partition, sizeOf } from './batches.js';
import { BodyBuffer } from './body-buffer.js';
import type { Parcel, Rejection } from './chunk.js';
import { CATCH_UP_BATCHES, type Outbox } from './outbox.js';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 15_000;
/** While someone waits in `flush`. */
const LONGEST_URGENT_RETRY_MS = 1000;
/** A server's wish is honoured up to this, so that one wrong header cannot stop a client for good. */
const LONGEST_WISH_MS = 3_600_000;

/** A transport that answers at once would otherwise keep the event loop from turning for a whole backlog. */
const LONGEST_RUN_MS = 25;

/** The transports that hold nothing of a batch's body once they have delivered it. Others may keep it for good. */
export const forgetsBatches = new WeakSet<Transport>();

interface Shipment {
  readonly parcel: Parcel;
  /** What is still to be sent of it, the next piece last. */
  readonly pieces: Batch[];
  readonly rejections: Rejection[];
}

interface Waiter {
  readonly mark: number;
  readonly resolve: () => void;
}

/** Sends the outbox, one batch at a time and in order, until each point is delivered or rejected. */
export class Delivery {
  /** Why the last try failed, until one works. */
  obstacle: Error | undefined;
  /** Chunks below this number are to be sent now. Inherited ones always are. */
  #due = 1;
  #state: 'idle' | 'running' | 'stopped' = 'idle';
  #finalHead: number | undefined;
  #shipment: Shipment | undefined;
  #attempt: AbortController | undefined;
  /** Ends a back-off early, unless it is the server's own wish. */
  #hurry: (() => void) | undefined;
  #cancelPause: (() => void) | undefined;
  readonly #waiters = new Set<Waiter>();
  readonly #buffer: BodyBuffer;

  constructor(
    private readonly transport: Transport,
    private readonly outbox: Outbox,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {
    this.#buffer = new BodyBuffer(forgetsBatches.has(transport) ? CATCH_UP_BATCHES * settings.batchBytes : 0);
  }

  /** The points that are being sent. */
  get parcel(): Parcel | undefined {
    return this.#shipment?.parcel;
  }

  /** Every chunk below this number is acknowledged. */
  get head(): number {
    return this.#finalHead ?? Math.min(this.parcel?.sequence ?? Number.POSITIVE_INFINITY, this.outbox.head);
  }

  /** Starts to send everything that is in the outbox by now. */
  release(): void {
    this.#due = this.outbox.next;
    if (this.#state !== 'idle') return;
    this.#state = 'running';
    // A transport is never called from inside `tell` or the constructor.
    soon(() => void this.#run());
  }

  /** Resolves once everything that is in the outbox by now is acknowledged. Aborting only stops the waiting. */
  drained(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const waiter = { mark: this.outbox.next, resolve };
      this.#waiters.add(waiter);
      signal.addEventListener('abort', () => this.#waiters.delete(waiter), { once: true });
      this.#wakeWaiters();
      this.#hurry?.();
      this.release();
    });
  }

  /** Gives up the try in progress. A later one follows. */
  interrupt(): void {
    this.#attempt?.abort(new TransportError('try-again', 'The program is ending.'));
  }

  /**
   * Drops the points in hand if the spool no longer has them, since no sync can make those safe.
   * @param interrupts Whether to do so even in the middle of a try.
   */
  dropUnspooled(interrupts: boolean): void {
    if (!isUnspooled(this.parcel) || (this.#attempt && !interrupts)) return;
    this.#attempt?.abort(
      new TransportError('try-again', 'The points of this attempt have been dropped from the spool.'),
    );
    this.#dropIfUnspooled();
    this.#wakeWaiters();
  }

  /** Stops for good. Points that were being sent are left to the outbox. */
  stop(): void {
    this.#finalHead = this.head;
    this.#state = 'stopped';
    this.#attempt?.abort(new MarquiseError('CLOSED', 'The client is closed.'));
    this.#cancelPause?.();
    this.#dropIfUnspooled();
    this.#putBackIfFromMemory();
    this.#shipment = undefined;
  }

  get #isStopped(): boolean {
    return this.#state === 'stopped';
  }

  async #run(): Promise<void> {
    const { clock } = this.settings;
    let pausedAtMs = clock.monotonic();
    for (let failures = 0; !this.#isStopped && this.head < this.#due; this.#wakeWaiters()) {
      try {
        await this.#step();
        this.obstacle = undefined;
        failures = 0;
      } catch (error) {
        if (!this.#isStopped) await this.#backOff(error, ++failures);
      }
      if (clock.monotonic() - pausedAtMs > LONGEST_RUN_MS && this.head < this.#due) {
        await this.#pause(0, false);
        pausedAtMs = clock.monotonic();
      }
    }
    if (this.#isStopped) return;
    this.#state = 'idle';
    this.outbox.spool?.releaseDrained();
    this.#wakeWaiters();
  }

  async #step(): Promise<void> {
    if (!this.#shipment) {
      const parcel = this.outbox.take(this.#buffer);
      if (!parcel) return;
      const { batch, unfit } = parcel;
      this.#shipment = { parcel, pieces: batch.size > 0 ? [batch] : [], rejections: unfit ? [unfit] : [] };
    }
    const shipment = this.#shipment;
    if (shipment.pieces.length > 0) await this.#sendNextPiece(shipment);
    if (shipment.pieces.length > 0 || shipment !== this.#shipment) return;
    if (shipment.rejections.length > 0) await this.#keepRejected(shipment.rejections.splice(0));
    if (shipment === this.#shipment) this.#acknowledge(shipment);
  }

  async #sendNextPiece(shipment: Shipment): Promise<void> {
    const { pieces, rejections } = shipment;
    const { clock, sendTimeoutMs: timeoutMs } = this.settings;
    const batch = pieces[pieces.length - 1];
    const error = (): Error => noAnswer(this.transport.destination, timeoutMs);
    this.#attempt = new AbortController();
    try {
      await withDeadline({ clock, timeoutMs, keepAlive: false, error, controller: this.#attempt }, (signal) =>
        this.transport.send(batch, signal),
      );
      pieces.pop();
      if (shipment === this.#shipment) this.ledger.deliver(batch.size);
    } catch (refusal) {
      // A try that failed may still be sending.
      this.#buffer.abandon();
      const failure = failureOf(refusal);
      // A slow link may never carry the whole of it in time.
      const isTooSlow = this.#attempt.signal.aborted && batch.size > 1 && batch.body.length > this.settings.batchBytes;
      if (isTooSlow) pieces.splice(-1, 1, ...batch.split().reverse());
      if (failure !== 'too-large' && failure !== 'never-acceptable') throw refusal;
      pieces.pop();
      const culprits = culpritsOf(refusal, batch);
      if (culprits.size > 0) {
        const [refused, rest] = partition(batch, (index) => culprits.has(index));
        rejections.push({ batch: refused, reason: messageOf(refusal) });
        if (rest.size > 0) pieces.push(rest);
      } else {
        // Halving finds the size that fits, and also finds the points that are at fault.
        pieces.push(...batch.split().reverse());
      }
    } finally {
      this.#attempt = undefined;
    }
  }

  async #keepRejected(rejections: Rejection[]): Promise<void> {
    try {
      await this.outbox.spool?.keepRejected(rejections);
      for (const { batch, reason } of rejections) this.ledger.reject(batch, reason);
    } catch (error) {
      const why = `they were refused (${rejections[0].reason}) and could not be written to the dead-letter file. ${messageOf(error)}`;
      this.ledger.drop(sizeOf(rejections.map(({ batch }) => batch)), 'cannot-set-aside', why);
    }
  }

  #acknowledge(shipment: Shipment): void {
    this.#shipment = undefined;
    shipment.parcel.acknowledge();
  }

  async #backOff(cause: unknown, failures: number): Promise<void> {
    const error = cause instanceof Error ? cause : new Error(messageOf(cause), { cause });
    const longestMs = this.#waiters.size > 0 ? LONGEST_URGENT_RETRY_MS : LONGEST_RETRY_MS;
    const ceilingMs =
      failureOf(cause) === 'forbidden' ? longestMs : Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), longestMs);
    const wishMs = Math.min(Number((cause as Partial<TransportError> | undefined)?.retryAfterMs) || 0, LONGEST_WISH_MS);
    // The jitter keeps a fleet from returning to a recovered server all at once.
    const jitterMs = Math.ceil((ceilingMs * (1 + this.settings.random())) / 2);
    this.obstacle = error;
    this.ledger.retry(error, failures, Math.max(wishMs, 0) + jitterMs);
    if (this.outbox.spool) this.#putBackIfFromMemory();

    if (wishMs > 0) await this.#pause(wishMs, false);
    await this.#pause(jitterMs, true);
    this.#dropIfUnspooled();
  }

  /** The segment that the parcel came from is gone. If the policy dropped it, it was the oldest of all. */
  #dropIfUnspooled(): void {
    const shipment = this.#shipment;
    if (!shipment || !isUnspooled(shipment.parcel)) return;
    const points = sizeOf(remainderOf(shipment));
    const { directory } = this.outbox.spool ?? {};
    if (points > 0 && shipment.parcel.home === 'evicted')
      this.ledger.drop(points, 'spool-full', `${directory} is full.`);
    else if (points > 0) this.ledger.drop(points, 'damaged', `their file in ${directory} was cut or removed.`);
    this.#acknowledge(shipment);
  }

  #putBackIfFromMemory(): void {
    const shipment = this.#shipment;
    if (shipment?.parcel.home !== 'memory') return;
    this.#shipment = undefined;
    this.outbox.putBack(shipment.parcel, remainderOf(shipment));
  }

  async #pause(delayMs: number, mayHurry: boolean): Promise<void> {
    if (this.#isStopped) return;
    await new Promise<void>((resolve) => {
      const cancel = this.settings.clock.after(delayMs, resolve);
      this.#cancelPause = () => {
        cancel();
        resolve();
      };
      this.#hurry = mayHurry ? this.#cancelPause : undefined;
    });
    this.#hurry = undefined;
  }

  #wakeWaiters(): void {
    const { head } = this;
    for (const waiter of this.#waiters) {
      if (waiter.mark <= head && this.#waiters.delete(waiter)) waiter.resolve();
    }
  }
}

function isUnspooled(parcel: Parcel | undefined): boolean {
  return parcel?.home === 'evicted' || parcel?.home === 'removed';
}

function remainderOf({ pieces, rejections }: Shipment): Batch[] {
  return [...rejections.map(({ batch }) => batch), ...pieces.toReversed()];
}

/** The indexes of the points that are known to be at fault. A list that does not fit the batch is not believed. */
function culpritsOf(refusal: unknown, batch: Batch): Set<number> {
  if (batch.size === 1) return new Set([0]);
  const { refused } = refusal as Partial<TransportError>;
  const isInBatch = (index: number): boolean => Number.isInteger(index) && index >= 0 && index < batch.size;
  const isSound = failureOf(refusal) === 'never-acceptable' && Array.isArray(refused) && refused.every(isInBatch);
  return new Set(isSound ? refused : []);
}
