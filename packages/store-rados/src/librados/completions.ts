import { ERRNO } from '../errors.js';
import type { Librados, Pointer } from './library.js';

const MAX_IN_FLIGHT = 256;
const MAX_BYTES_IN_FLIGHT = 32 * 2 ** 20;
const LONGEST_POLL_MS = 20;

export interface Outcome {
  /** A negative errno if the operation failed. */
  readonly result: number;
  /** The version that the object had. */
  readonly version: bigint;
}

interface Operation {
  readonly sizeBytes: number;
  readonly start: (completion: Pointer) => number;
  readonly deadlineMs: number;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Starts asynchronous operations in order, a bounded number at a time, and polls for their ends. Polling is faster
 * than callbacks from librados's threads, and nothing can then call into a program that is ending.
 */
export class Completions {
  readonly #waiting = new Set<Operation>();
  readonly #inFlight = new Map<Pointer, Operation>();
  #bytesInFlight = 0;
  #progressAtMs = 0;
  #timer: NodeJS.Timeout | undefined;
  #onIdle: (() => void) | undefined;

  /** @param timeoutMs How long an operation may wait to start. From there on, librados keeps the time. */
  constructor(
    private readonly rados: Librados,
    private readonly timeoutMs: number,
  ) {}

  run(sizeBytes: number, start: Operation['start']): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.#waiting.add({ sizeBytes, start, deadlineMs: performance.now() + this.timeoutMs, resolve, reject });
      this.#advance();
    });
  }

  /** Resolves once no operation is left. */
  async idle(): Promise<void> {
    if (!this.#timer) return;
    await new Promise<void>((resolve) => {
      this.#onIdle = resolve;
    });
  }

  #advance(): void {
    const nowMs = performance.now();
    for (const operation of this.#waiting) {
      const isLate = nowMs > operation.deadlineMs;
      if (!isLate && !this.#hasRoomFor(operation)) break;
      this.#waiting.delete(operation);
      if (isLate) operation.resolve({ result: ERRNO.ETIMEDOUT, version: 0n });
      else this.#start(operation);
      this.#progressAtMs = nowMs;
    }
    if (this.#inFlight.size === 0) this.#onIdle?.();
    else this.#timer ??= setTimeout(() => this.#poll(), Math.min((nowMs - this.#progressAtMs) / 8, LONGEST_POLL_MS));
  }

  #hasRoomFor({ sizeBytes }: Operation): boolean {
    const count = this.#inFlight.size;
    return count === 0 || (count < MAX_IN_FLIGHT && this.#bytesInFlight + sizeBytes <= MAX_BYTES_IN_FLIGHT);
  }

  #start(operation: Operation): void {
    const made: Pointer[] = [0n];
    this.rados.aio_create_completion(null, null, null, made);
    const [completion] = made;
    try {
      const result = operation.start(completion);
      if (result >= 0) {
        this.#inFlight.set(completion, operation);
        this.#bytesInFlight += operation.sizeBytes;
        return;
      }
      operation.resolve({ result, version: 0n });
    } catch (error) {
      operation.reject(error);
    }
    this.rados.aio_release(completion);
  }

  #poll(): void {
    const { rados } = this;
    this.#timer = undefined;
    for (const [completion, { sizeBytes, resolve }] of this.#inFlight) {
      if (!rados.aio_is_complete(completion)) continue;
      resolve({ result: rados.aio_get_return_value(completion), version: BigInt(rados.aio_get_version(completion)) });
      rados.aio_release(completion);
      this.#inFlight.delete(completion);
      this.#bytesInFlight -= sizeBytes;
      this.#progressAtMs = performance.now();
    }
    this.#advance();
  }
}
