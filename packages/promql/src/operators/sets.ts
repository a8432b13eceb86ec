import { type Evaluation, SERIES_WEIGHT } from '../engine/evaluation.js';
import { addSteps, type Grid, type Track, type Tracks } from '../engine/track.js';
import { TrackSet } from '../engine/track-set.js';
import { groupKey } from '../labels.js';
import type { Binary } from '../syntax/ast.js';

/** `and`, `or` and `unless`. Of the side that decides, only the steps at which each match is present are held. */
export async function* combineSets(run: Evaluation, { op, left, right, on }: Binary, grid: Grid): Tracks {
  const stepsByMatch = new Map<string, Uint8Array>();
  const weight = Math.ceil(grid.count / 8) + SERIES_WEIGHT;
  const remember = ({ labels, present }: Track): void => {
    const key = groupKey(labels, on);
    const steps = stepsByMatch.get(key);
    if (steps) addSteps(steps, present);
    else {
      run.holdSamples(weight);
      stepsByMatch.set(key, present.slice());
    }
  };
  const filter = (track: Track, keepsMatched: boolean): Track => {
    const { labels, present } = track;
    const steps = stepsByMatch.get(groupKey(labels, on));
    if (steps) for (let i = 0; i < present.length; i++) present[i] &= keepsMatched ? steps[i] : steps[i] ^ 1;
    else if (keepsMatched) present.fill(0);
    return track;
  };

  if (op === 'or') {
    const union = new TrackSet(run);
    for await (const track of run.vector(left, grid)) {
      remember(track);
      union.add(track);
    }
    for await (const track of run.vector(right, grid)) union.add(filter(track, false));
    yield* union.handOver();
  } else {
    for await (const track of run.vector(right, grid)) remember(track);
    for await (const track of run.vector(left, grid)) if (filter(track, op === 'and').present.includes(1)) yield track;
  }
  run.holdSamples(-weight * stepsByMatch.size);
}
