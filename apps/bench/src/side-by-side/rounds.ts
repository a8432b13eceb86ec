// Runs contenders in turn, several times, and prints each figure's median, spread and ratio.

/** What one run measured, by the figure's title. Less is better in all of them. */
export type Figures = Record<string, number>;

export interface Contender {
  readonly name: string;
  readonly isPeer?: boolean;
  /** Throws unless the data really arrived. */
  run(): Promise<Figures>;
}

/** `BENCH_ROUNDS` changes the number of rounds, and `BENCH_ONLY` is a pattern for the names to run. */
export async function compare(contenders: readonly Contender[], defaultRounds = 5): Promise<void> {
  const chosen = contenders.filter(({ name }) => new RegExp(process.env.BENCH_ONLY ?? '').test(name));
  const results = chosen.map((contender) => ({ ...contender, runs: [] as Figures[] }));
  const rounds = Number(process.env.BENCH_ROUNDS ?? defaultRounds);
  for (let round = 0; round < rounds; round++) {
    // A machine's speed drifts, so no contender always goes first.
    for (const result of round % 2 ? results.toReversed() : results) result.runs.push(await result.run());
  }

  for (const title of new Set(results.flatMap(({ runs }) => Object.keys(runs[0])))) {
    const rows = results
      .filter(({ runs }) => title in runs[0])
      .map(({ name, isPeer, runs }) => ({ name, isPeer, values: runs.map((figures) => figures[title]) }));
    const bestPeer = Math.min(...rows.filter(({ isPeer }) => isPeer).map(({ values }) => median(values)));
    console.log(`\n  ${title}: median of ${rounds} (least to most)`);
    for (const { name, isPeer, values } of rows) {
      const spread = `(${show(Math.min(...values))} to ${show(Math.max(...values))})`;
      const ratio = isPeer || !Number.isFinite(bestPeer) ? '' : `best peer / ours = ${show(bestPeer / median(values))}`;
      console.log(`    ${name.padEnd(44)}${show(median(values)).padStart(9)}  ${spread.padEnd(22)}${ratio}`.trimEnd());
    }
  }
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function show(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function showRow(title: string, ...cells: (number | string)[]): void {
  const texts = cells.map((cell) => (typeof cell === 'number' ? show(cell) : cell).padStart(11));
  console.log(`    ${title.padEnd(50)}${texts.join('')}`);
}
