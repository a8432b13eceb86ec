import { hostname } from 'node:os';
import type { Marquise } from '@marquise/client';
import { METRICS, type Metric } from './host.js';

const KEPT_VALUES = 200;

/** This host's points as the vault gives them back. Each update asks only for what is new. */
export class History {
  readonly values = new Map(Object.keys(METRICS).map((metric) => [metric as Metric, [] as number[]]));
  points = 0;
  #from = 0n;

  constructor(private readonly client: Marquise) {}

  async update(): Promise<void> {
    for await (const point of this.client.read({ host: hostname() }, { from: this.#from })) {
      const values = this.values.get(point.tags.metric as Metric);
      if (!values || point.kind !== 'float') continue;
      if (values.push(point.value) > KEPT_VALUES) values.shift();
      if (point.time >= this.#from) this.#from = point.time + 1n;
      this.points++;
    }
  }
}
