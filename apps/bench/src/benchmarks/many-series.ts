// `many-series [POINTS]`: the same number of points over more and more series.
import { asBatches, asLines, ingest } from '../side-by-side/ingest.js';
import { compare } from '../side-by-side/rounds.js';
import { startMarquise } from '../side-by-side/servers.js';
import { Workload } from '../side-by-side/workload.js';

export const description = "how the server's cost of a point grows with the number of series";

export function run([points = '20000000']: string[]): Promise<void> {
  const ways = [
    ['line protocol', asLines],
    ["Vaultaire's protocol", asBatches],
  ] as const;
  const contenders = ways.flatMap(([way, send]) =>
    [1000, 10_000, 1_000_000].map((series) => ({
      name: `${way}, ${series} series`,
      async run() {
        const load = new Workload(series, Number(points));
        const { figures, seconds, firstSight } = await ingest(startMarquise, send, load);
        const later = ((seconds - firstSight.seconds) * 1e9) / (load.pointCount - firstSight.points);
        return { ...figures, "the same CPU, less each series' first point": later };
      },
    })),
  );
  return compare(contenders, 1);
}
