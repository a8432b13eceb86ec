// How a program reads its figures back.
import type { Marquise } from '@marquise/client';
import { showTags } from '@marquise/types';
import { type Collection, tagsOf } from './collector.js';
import { METRICS, type Metric } from './host.js';

const KEPT_VALUES = 200;

/** This host's points as the vault gives them back. Each update asks only for what is new. */
export class History {
  /** The latest values of each metric, oldest first. */
  readonly values = new Map<Metric, number[]>();
  /** How many the vault has in all. */
  points = 0;
  readonly #byTags = new Map<string, number[]>();
  #from: bigint;

  private constructor(
    private readonly client: Marquise,
    private readonly collection: Collection,
  ) {
    this.#from = BigInt(Date.now() - KEPT_VALUES * collection.intervalMs) * 1_000_000n;
    for (const metric of Object.keys(METRICS) as Metric[]) {
      const values: number[] = [];
      this.values.set(metric, values);
      this.#byTags.set(showTags(tagsOf(metric, collection.tags)), values);
    }
  }

  /** Reads the recent points, and only counts the older ones. */
  static async load(client: Marquise, collection: Collection): Promise<History> {
    const history = new History(client, collection);
    for await (const { tags, value } of client.read(collection.tags, { to: history.#from - 1n, agg: 'count' })) {
      if (history.#byTags.has(showTags(tags))) history.points += Number(value);
    }
    await history.update();
    return history;
  }

  async update(): Promise<void> {
    // A point dated in the future would otherwise hide every one before it. The second allows for an early timer.
    const range = { from: this.#from, to: new Date(Date.now() + 1000) };
    for await (const point of this.client.read(this.collection.tags, range)) {
      // A match is a subset of the tags, so it also finds the series of a run that had more.
      const values = this.#byTags.get(showTags(point.tags));
      if (!values || point.kind !== 'float') continue;
      if (values.push(point.value) > KEPT_VALUES) values.shift();
      if (point.time >= this.#from) this.#from = point.time + 1n;
      this.points++;
    }
  }
}
