import { failure } from '../errors.js';
import { formatLabels, keyOf } from '../labels.js';
import type { Evaluation } from './evaluation.js';
import { addSteps, type Track, type Tracks } from './track.js';

const SAME_LABELS = 'vector cannot contain metrics with the same labelset';

/** Joins tracks that have come to have the same labels. That is an error only if they have a step in common. */
export class TrackSet {
  readonly byKey = new Map<string, Track>();

  constructor(
    readonly run: Evaluation,
    readonly remedy = 'Keep a label that tells them apart, or aggregate them',
  ) {}

  add(track: Track): void {
    const { labels, values, present } = track;
    if (!present.includes(1)) return;
    const key = keyOf(labels) + (track.dropsName ? '-' : '');
    const known = this.byKey.get(key);
    if (!known) this.byKey.set(key, this.run.copy(track));
    else if (addSteps(known.present, present)) throw failure(`${SAME_LABELS}, ${formatLabels(labels)}. ${this.remedy}`);
    else for (let i = 0; i < values.length; i++) if (present[i]) known.values[i] = values[i];
  }

  handOver(): Tracks {
    return this.run.handOver(this.byKey.values());
  }
}
