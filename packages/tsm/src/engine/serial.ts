/** Runs tasks one at a time, in the order they were given. A task that fails does not stop the next. */
export class Serial {
  #tail: Promise<unknown> = Promise.resolve();

  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.#tail.then(task);
    this.#tail = result.then(ignore, ignore);
    return result;
  }

  /** Resolves when the tasks given so far have ended. */
  async settled(): Promise<void> {
    await this.#tail;
  }
}

/** For a failure that reaches someone by another way. */
export function ignore(): void {}
