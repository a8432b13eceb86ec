// Arithmetic and comparisons between two vectors. The side that has one series for each match is held, and the other
// streams past it. Series clash only if they have a step in common, so one may take over from another.
import type { Evaluation } from '../engine/evaluation.js';
import { addSteps, type Grid, type Track, type Tracks } from '../engine/track.js';
import { TrackSet } from '../engine/track-set.js';
import { failure, type PromqlError } from '../errors.js';
import { formatLabels, groupKey, groupLabels, labelOf, only, withLabel, without, withoutName } from '../labels.js';
import type { Labels } from '../storage.js';
import type { Binary } from '../syntax/ast.js';
import { compute, isFilter, keepWhere } from './arithmetic.js';

interface Match {
  readonly tracks: Track[];
  /** The steps at which the streaming side has used this match. */
  used?: Uint8Array;
}

export async function* combineVectors(run: Evaluation, node: Binary, grid: Grid): Tracks {
  const isSwapped = node.group?.side === 'right';
  const matches = new Map<string, Match>();
  for await (const track of run.vector(isSwapped ? node.left : node.right, grid)) {
    const key = groupKey(track.labels, node.on);
    if (!matches.get(key)?.tracks.push(run.copy(track))) matches.set(key, { tracks: [run.copy(track)] });
  }
  const clashes = await findClashes(run, matches.values(), grid);

  const results = new TrackSet(run, 'With group_left or group_right, the labels must tell all matches apart');
  const result = run.track(grid);
  for await (const many of run.vector(isSwapped ? node.right : node.left, grid)) {
    const clash = clashes?.find((labels, step) => labels && many.present[step]);
    if (clash) throw ambiguity(node, clash, isSwapped ? 'left' : 'right');
    const match = matches.get(groupKey(many.labels, node.on));
    if (!match) continue;
    for (const one of match.tracks) {
      if (run.isDueAfter(grid.count)) await run.pause();
      combine(node, isSwapped ? one : many, isSwapped ? many : one, result);
      if (!node.group) {
        match.used ??= new Uint8Array(grid.count);
        if (addSteps(match.used, result.present)) throw ambiguity(node, many.labels, 'left');
      }
      if (isFilter(node)) {
        keepWhere(result.present, result.values);
        result.values.set((isSwapped ? one : many).values);
      }
      result.labels = resultLabels(node, many.labels, one.labels);
      result.dropsName = isFilter(node) && many.dropsName;
      results.add(result);
    }
  }
  for (const { tracks } of matches.values()) for (const track of tracks) run.release(track);
  run.release(result);
  yield* results.handOver();
}

function combine({ op }: Binary, left: Track, right: Track, { values, present }: Track): void {
  compute(op, left.values, right.values, values);
  for (let i = 0; i < present.length; i++) present[i] = left.present[i] & right.present[i];
}

/** For each step at which some match has two series, the labels of one of them. */
async function findClashes(run: Evaluation, matches: Iterable<Match>, grid: Grid) {
  let clashes: (Labels | undefined)[] | undefined;
  for (const { tracks } of matches) {
    if (tracks.length === 1) continue;
    const seen = new Uint8Array(grid.count);
    for (const { labels, present } of tracks) {
      for (let i = 0; i < grid.count; i++) {
        if (seen[i] & present[i]) {
          clashes ??= new Array(grid.count);
          clashes[i] = labels;
        }
        seen[i] |= present[i];
      }
      if (run.isDueAfter(grid.count)) await run.pause();
    }
  }
  return clashes;
}

function resultLabels(node: Binary, many: Labels, one: Labels): Labels {
  const { on, group } = node;
  const labels = isFilter(node) ? many : withoutName(many);
  if (group) return group.names.reduce((all, name) => withLabel(all, name, labelOf(one, name)), labels);
  return on.excludes && on.names.length === 0 ? labels : (on.excludes ? without : only)(labels, on.names);
}

function ambiguity({ op, on, group }: Binary, labels: Labels, side: string): PromqlError {
  const match = formatLabels(groupLabels(labels, on));
  const remedy = `Aggregate them, or match on more labels${group ? '' : `, or allow it with group_${side}`}`;
  return failure(`several series on the ${side} of ${op} match ${match}, such as ${formatLabels(labels)}. ${remedy}`);
}
