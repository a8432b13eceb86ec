/** Runs asynchronous jobs one at a time, in the order of their arrival. A failure does not stop the next. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<T>(job: () => Promise<T>): Promise<T> {
    const result = this.#last.then(job);
    this.#last = result.catch(() => {});
    return result;
  }

  /** Resolves when the jobs so far have ended, well or not. */
  async settled(): Promise<void> {
    await this.#last;
  }
}
