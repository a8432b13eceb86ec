import type { Identity } from '../engine/track.js';
import { type Grouping, groupKey, groupLabels } from '../labels.js';
import type { Labels } from '../storage.js';

/** The groups of an aggregation, in the order of their first members. */
export class Groups<State> {
  readonly #byKey = new Map<string, Identity & { state: State }>();

  constructor(
    readonly grouping: Grouping,
    readonly create: () => State,
  ) {}

  /** The state of a series' group. The group's name is dropped if that of any member is. */
  of({ labels, dropsName = false }: { labels: Labels; dropsName?: boolean }): State {
    const key = groupKey(labels, this.grouping);
    let group = this.#byKey.get(key);
    if (!group) {
      group = { labels: groupLabels(labels, this.grouping), dropsName, state: this.create() };
      this.#byKey.set(key, group);
    }
    group.dropsName ||= dropsName;
    return group.state;
  }

  [Symbol.iterator](): Iterator<Identity & { state: State }> {
    return this.#byKey.values();
  }
}
