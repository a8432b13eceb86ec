// Which generations to merge next. A plan is always a run of adjacent generations, since its output takes the place
// of the newest one: a generation left out in the middle would end up on the wrong side of older points.

export interface Generation {
  readonly id: number;
  /** From 1, for a snapshot, to 4. */
  readonly level: number;
  readonly sizeBytes: number;
  readonly hasTombstones: boolean;
  /** A compaction that is under way has it. */
  readonly isBusy: boolean;
}

export interface Plan {
  readonly kind: 'level1' | 'level2' | 'level3' | 'full' | 'optimize';
  readonly generations: readonly Generation[];
}

export interface PlanningState {
  /** Nothing was written for long enough that all should become one generation. */
  readonly isCold: boolean;
  /** A generation past this size gains nothing from another merge. */
  readonly maxFileBytes: number;
}

export const TOP_LEVEL = 4;
const LEVEL_1_GROUP = 8;
const GROUP = 4;
/** Deletes can leave levels in an order that no rule picks up. This many generations are merged regardless. */
const MAX_GENERATIONS = 48;
const WEIGHTS: Record<Plan['kind'], number> = { level1: 0.4, level2: 0.3, level3: 0.2, full: 0.1, optimize: 0.1 };

export function isFullyCompacted(generations: readonly Generation[]): boolean {
  return !isWorthMerging(generations, 2);
}

/** All that could start now, most urgent first: by the length of each kind's queue, times its weight. */
export function planCompactions(generations: readonly Generation[], state: PlanningState): Plan[] {
  if (isFullyCompacted(generations)) return [];
  const plans = state.isCold ? planEverything(generations, state) : planByLevel(generations, state);
  const free = plans.filter((plan) => !plan.generations.some((generation) => generation.isBusy));
  const urgency = ({ kind }: Plan): number => WEIGHTS[kind] * free.filter((plan) => plan.kind === kind).length;
  return free.toSorted((a, b) => urgency(b) - urgency(a));
}

/** A cold or forced compaction: everything, but for maxed generations that no newer small one follows. */
export function planEverything(generations: readonly Generation[], state: PlanningState): Plan[] {
  const isSkipped = (generation: Generation, index: number): boolean =>
    generations.length > 2 && isMaxed(generation, state) && (generations[index + 1]?.level ?? TOP_LEVEL) === TOP_LEVEL;
  return splitAt(generations, isSkipped)
    .filter((group) => isWorthMerging(group, 2))
    .map((group) => ({ kind: 'full', generations: group }));
}

function planByLevel(generations: readonly Generation[], state: PlanningState): Plan[] {
  const runs = runsOf(generations);
  const plans: Plan[] = [];
  for (const run of runs) {
    const level = levelOf(run);
    if (level === TOP_LEVEL) continue;
    const size = level === 1 ? LEVEL_1_GROUP : GROUP;
    for (const group of chunksOf(run, size)) {
      if (isWorthMerging(group, size)) plans.push({ kind: `level${level as 1 | 2 | 3}`, generations: group });
    }
  }
  const full = planTopLevel(generations, state);
  plans.push(...(full.length > 0 ? full : planOptimize(runs, state)));
  return plans.length === 0 && generations.length > MAX_GENERATIONS ? planEverything(generations, state) : plans;
}

/** Merges the oldest level 4 generations in fours, starting past those that are large enough already. */
function planTopLevel(generations: readonly Generation[], state: PlanningState): Plan[] {
  const firstLower = generations.findIndex((generation) => generation.level < TOP_LEVEL);
  const leading = firstLower < 0 ? generations : generations.slice(0, firstLower);
  let start = 0;
  for (const [index, generation] of leading.entries()) {
    if (generation.hasTombstones) break;
    if (isMaxed(generation, state)) start = index + 1;
    if (index > 0 && generation.sizeBytes < leading[index - 1].sizeBytes / 2) {
      start = index;
      break;
    }
  }
  return chunksOf(leading.slice(start), GROUP)
    .flatMap((chunk) => splitAt(chunk, (generation) => isMaxed(generation, state)))
    .filter((group) => isWorthMerging(group, GROUP))
    .map((group) => ({ kind: 'full', generations: group }));
}

function planOptimize(runs: readonly Generation[][], state: PlanningState): Plan[] {
  return runs
    .filter((run) => levelOf(run) === TOP_LEVEL)
    .flatMap((run) => splitAt(run, (generation) => isMaxed(generation, state)))
    .filter((group) => isWorthMerging(group, GROUP))
    .map((group) => ({ kind: 'optimize', generations: group }));
}

/** Neighbours of one level. A generation below the level of the next joins the run before it, or it would be stranded. */
function runsOf(generations: readonly Generation[]): Generation[][] {
  const runs: Generation[][] = [];
  for (const [index, generation] of generations.entries()) {
    const run = runs.at(-1);
    const isStranded = generation.level < (generations[index + 1]?.level ?? 0);
    if (run && (generation.level === levelOf(run) || isStranded)) run.push(generation);
    else runs.push([generation]);
  }
  return runs;
}

function levelOf(run: readonly Generation[]): number {
  return Math.max(...run.map((generation) => generation.level));
}

function isMaxed(generation: Generation, state: PlanningState): boolean {
  return generation.sizeBytes > state.maxFileBytes && !generation.hasTombstones;
}

function isWorthMerging(group: readonly Generation[], minCount: number): boolean {
  return group.length >= minCount || group.some((generation) => generation.hasTombstones);
}

function chunksOf<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** The stretches between the items that are left out. */
function splitAt<T>(items: readonly T[], isLeftOut: (item: T, index: number) => boolean): T[][] {
  const groups: T[][] = [[]];
  for (const [index, item] of items.entries()) {
    if (isLeftOut(item, index)) groups.push([]);
    else groups[groups.length - 1].push(item);
  }
  return groups;
}
