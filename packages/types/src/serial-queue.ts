import { ignore } from './promises.js';

/** Runs tasks one at a time, in the order they were given. A failure reaches only the caller of the task that failed. */
export class SerialQueue {
  #tail: Promise<void> = Promise.resolve();

  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.#tail.then(task);
    this.#tail = result.then(ignore, ignore);
    return result;
  }

  /** Resolves when the tasks given so far have ended, well or not. */
  idle(): Promise<void> {
    return this.#tail;
  }
}
