import type { EventEmitter } from 'node:events';
import { type Batch, MarquiseError } from '@marquise/types';
import { messageOf, soon } from '@marquise/types/internal';

export type DropReason = 'spool-full' | 'memory-full' | 'damaged' | 'cannot-set-aside' | 'closed';

export interface MarquiseEvents {
  /** The destination has acknowledged a batch. */
  delivery: [{ readonly points: number }];
  /** A try has failed, and the next comes within `delayMs`. No point is lost. */
  retry: [{ readonly error: Error; readonly attempt: number; readonly delayMs: number }];
  /** The destination rejected these points, or damage took their tags. They go to the spool's dead-letter file, if there is one. */
  reject: [{ readonly points: number; readonly batch: Batch; readonly reason: string }];
  /** Points are lost. For `damaged`, the count is what the damage has left known, which may be 0. */
  drop: [{ readonly points: number; readonly reason: DropReason; readonly message: string }];
  /** The spool cannot be used just now, so new points wait in memory. */
  spoolError: [{ readonly error: Error }];
  /** Points for another destination or origin wait in the spool folder, and no live client sends them. */
  stranded: [
    {
      readonly directory: string;
      /** Undefined, like the origin, if the spool's label is lost. */
      readonly destination: string | undefined;
      readonly origin: string | undefined;
      readonly message: string;
    },
  ];
  /** The wall clock has been set far back, and default times have followed it. */
  clockStep: [{ readonly backMs: number; readonly message: string }];
}

/** Accounts for every point, and tells the host program of trouble without ever throwing into it. */
export class Ledger {
  /** Points in sealed chunks. */
  told = 0;
  adopted = 0;
  delivered = 0;
  rejected = 0;
  dropped = 0;
  /** How many times points were dropped, since the count of points can be unknown. */
  drops = 0;
  lastError: Error | undefined;
  /** The process is in its `exit` event, after which no callback runs. */
  isExiting = false;
  readonly #warned = new Set<string>();

  /** The reference is weak so that a client that nobody holds can be collected. */
  constructor(
    private readonly emitter: WeakRef<EventEmitter<MarquiseEvents>>,
    private readonly destination: string,
  ) {}

  get pending(): number {
    return this.told + this.adopted - this.delivered - this.rejected - this.dropped;
  }

  deliver(points: number): void {
    this.delivered += points;
    this.#announce('delivery', { points });
  }

  retry(error: Error, attempt: number, delayMs: number): void {
    this.lastError = error;
    this.#announce(
      'retry',
      { error, attempt, delayMs },
      `Points for ${this.destination} are waiting. ${error.message}`,
    );
  }

  reject(batch: Batch, reason: string): void {
    this.rejected += batch.size;
    const message = `${countOf(batch.size)} cannot be delivered to ${this.destination}: ${reason}`;
    this.lastError = new MarquiseError('REJECTED', message);
    this.#announce('reject', { points: batch.size, batch, reason }, this.lastError.message);
  }

  drop(points: number, reason: DropReason, why: string): void {
    this.dropped += points;
    this.drops++;
    const message = `Dropped ${points > 0 ? countOf(points) : 'points'} for ${this.destination}: ${why}`;
    this.lastError = new MarquiseError('DROPPED', message);
    this.#announce('drop', { points, reason, message }, message);
  }

  spoolError(problem: string, cause: unknown): void {
    const error = new MarquiseError('SPOOL_ERROR', `${problem} (${messageOf(cause)})`, { cause });
    this.lastError = error;
    this.#announce('spoolError', { error }, error.message);
  }

  stranded(directory: string, destination: string | undefined, origin: string | undefined): void {
    const whose = destination === undefined ? 'Points' : `Points for ${destination}, origin ${origin},`;
    const message =
      `${whose} wait in ${directory}, and no running client sends them. ` +
      'Send them with "marquise spool drain" and that folder, adding "--to URL" if their URL has changed.';
    this.#announce('stranded', { directory, destination, origin, message }, message);
  }

  clockStep(backMs: number): void {
    const seconds = Math.round(backMs / 1000).toLocaleString('en-US');
    const message =
      `The clock was set back by ${seconds} s, and the default times of points for ${this.destination} follow it. ` +
      'Points told before now keep their later times.';
    this.#announce('clockStep', { backMs, message }, message);
  }

  warnOnce(topic: string, message: string): void {
    if (!this.#warned.has(topic)) process.emitWarning(`${message} (Shown once.)`, 'MarquiseWarning');
    this.#warned.add(topic);
  }

  /** Listeners run later, so that one may call `tell`, and so that one added just after the constructor hears all. */
  #announce<E extends keyof MarquiseEvents>(event: E, details: MarquiseEvents[E][0], warning?: string): void {
    const announce = (): void => {
      const emitter = this.emitter.deref() as EventEmitter | undefined;
      if (emitter?.emit(event, details) || warning === undefined || this.#warned.has(event)) return;
      this.#warned.add(event);
      const text = `${warning} (Shown once. Listen for the client's "${event}" event to be told every time.)`;
      const error = Object.assign(new Error(text), { name: 'MarquiseWarning' });
      if (this.isExiting) process.emit('warning', error);
      else process.emitWarning(error);
    };
    if (this.isExiting) announce();
    else soon(announce);
  }
}

export function countOf(points: number): string {
  return `${points.toLocaleString('en-US')} ${points === 1 ? 'point' : 'points'}`;
}
