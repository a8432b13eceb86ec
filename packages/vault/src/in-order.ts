import type { Origin } from '@marquise/types';
import { ignore, SerialQueue } from '@marquise/types/internal';

/**
 * Keeps an origin's changes in the order of their calls. A change has two steps, for its tags and for its points.
 * Each waits until the same step of the change before it has begun, and not until that is durable, so changes still
 * share their fsyncs.
 */
export class InOrder {
  readonly #origins = new Map<Origin, { tags: SerialQueue; points: SerialQueue; pending: number }>();

  /**
   * @param begin Hands changes of tags to the store, and gives what must be awaited before the points follow.
   * @param finish Hands the points to the store, with no wait before that.
   */
  run<T>(
    origin: Origin,
    begin: () => Promise<unknown>[] | Promise<Promise<unknown>[]>,
    finish: () => T | Promise<T>,
  ): Promise<T> {
    const queues = this.#origins.get(origin) ?? { tags: new SerialQueue(), points: new SerialQueue(), pending: 0 };
    this.#origins.set(origin, queues);
    queues.pending++;
    const tagged = queues.tags.run(begin).then((changes) => Promise.all(changes));
    tagged.catch(ignore);
    const handedOver = queues.points.run(async () => {
      try {
        await tagged;
        return { result: finish() };
      } finally {
        if (--queues.pending === 0) this.#origins.delete(origin);
      }
    });
    return handedOver.then(({ result }) => result);
  }

  /** Runs a task after the earlier changes have been handed over. Later ones wait for its end. */
  alone(origin: Origin, task: () => Promise<void>): Promise<void> {
    const earlier = this.#origins.get(origin)?.points.idle();
    const begin = async (): Promise<Promise<unknown>[]> => {
      await earlier;
      await task();
      return [];
    };
    return this.run(origin, begin, ignore);
  }

  /** Resolves once all changes so far have been handed over. */
  async idle(): Promise<void> {
    await Promise.all(Array.from(this.#origins.values(), ({ points }) => points.idle()));
  }
}
