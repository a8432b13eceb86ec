// `ingest [POINTS]`: 1,000 series in bodies of 5,000 points.
import { Marquise } from '@marquise/client';
import { showTags } from '@marquise/types';
import { asBatches, asLines, ingest } from '../side-by-side/ingest.js';
import { compare } from '../side-by-side/rounds.js';
import { ORIGIN, PEER_SERVERS, type Running, startMarquise } from '../side-by-side/servers.js';
import { Workload } from '../side-by-side/workload.js';

export const description = 'what a server spends on a point, beside influxd and VictoriaMetrics';

export function run([points = '2000000']: string[]): Promise<void> {
  const load = new Workload(1000, Number(points));
  const isExact = (server: Running): Promise<void> => checkEveryBit(server, load);
  return compare([
    { name: 'Marquise, line protocol', run: async () => (await ingest(startMarquise, asLines, load, isExact)).figures },
    {
      name: "Marquise, Vaultaire's protocol",
      run: async () => (await ingest(startMarquise, asBatches, load, isExact)).figures,
    },
    ...PEER_SERVERS.map(([name, start]) => ({
      name,
      isPeer: true,
      run: async () => (await ingest(start, asLines, load)).figures,
    })),
  ]);
}

function checkEveryBit({ url }: Running, load: Workload): Promise<void> {
  const next = new Map(Array.from({ length: load.seriesCount }, (_, series) => [showTags(load.tags(series)), series]));
  return Marquise.open(url, { origin: ORIGIN, spool: false }, async (client) => {
    for await (const { tags, times, values } of client.readColumns()) {
      let index = next.get(showTags(tags)) as number;
      for (let at = 0; at < times.length; at++, index += load.seriesCount) {
        if (Object.is(Number(values[at]), load.values[index]) && times[at] === BigInt(load.timeMs(index)) * 1_000_000n)
          continue;
        throw new Error(`Point ${index} came back as ${values[at]} at ${times[at]}.`);
      }
      next.set(showTags(tags), index);
    }
  });
}
