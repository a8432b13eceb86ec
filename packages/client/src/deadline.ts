import { type Clock, TransportError } from '@marquise/types';

/** Settles as `work` does, or rejects when `signal` is aborted, whether or not the work heeds it. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener('abort', onAbort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort));
  });
}

export interface Deadline {
  readonly clock: Clock;
  readonly timeoutMs: number;
  /** Whether the wait holds the process open. */
  readonly keepAlive: boolean;
  readonly error: () => Error;
  readonly controller?: AbortController;
}

/** Runs `work` with a signal that is aborted at the deadline, and rejects then at the latest. */
export async function withDeadline<T>(deadline: Deadline, work: (signal: AbortSignal) => Promise<T> | T): Promise<T> {
  const { clock, timeoutMs, keepAlive, error, controller = new AbortController() } = deadline;
  const cancel = clock.after(timeoutMs, () => controller.abort(error()), { keepAlive });
  try {
    return await unlessAborted(Promise.resolve(work(controller.signal)), controller.signal);
  } finally {
    cancel();
  }
}

export function noAnswer(destination: string, timeoutMs: number): TransportError {
  return new TransportError('try-again', `${destination} gave no answer in ${timeoutMs} ms.`);
}
