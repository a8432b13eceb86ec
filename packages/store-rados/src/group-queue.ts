import { setImmediate } from 'node:timers/promises';

interface Entry<T> {
  readonly item: T;
  readonly weight: number;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/** Commits items in order, one group at a time. Those that arrive during a commit share the next one's round trips. */
export class GroupQueue<T> {
  readonly #waiting: Entry<T>[] = [];
  #running: Promise<void> | undefined;

  constructor(
    private readonly maxWeight: number,
    private readonly commit: (items: T[]) => Promise<void>,
  ) {}

  add(item: T, weight = 1): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ item, weight, resolve, reject });
      this.#running ??= this.#run();
    });
  }

  async idle(): Promise<void> {
    await this.#running;
  }

  async #run(): Promise<void> {
    while (this.#waiting.length > 0) {
      await setImmediate();
      const group = this.#takeGroup();
      try {
        await this.commit(group.map(({ item }) => item));
        for (const { resolve } of group) resolve();
      } catch (error) {
        // Those behind fail too: none then overtakes an earlier one, or waits out one timeout after another.
        for (const { reject } of [...group, ...this.#waiting.splice(0)]) reject(error);
      }
    }
    this.#running = undefined;
  }

  #takeGroup(): Entry<T>[] {
    let total = 0;
    const firstLeft = this.#waiting.findIndex(({ weight }) => {
      total += weight;
      return total > this.maxWeight;
    });
    return this.#waiting.splice(0, firstLeft < 0 ? this.#waiting.length : Math.max(firstLeft, 1));
  }
}
