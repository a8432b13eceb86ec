// `queries`: each server is loaded, restarted and asked once unmeasured. The time includes parsing its JSON.
import { asLines } from '../side-by-side/ingest.js';
import { type Contender, compare } from '../side-by-side/rounds.js';
import { inTemporaryFolder, PEER_SERVERS, type Running, type Start, startMarquise } from '../side-by-side/servers.js';
import { Workload } from '../side-by-side/workload.js';

export const description = 'hourly means, beside influxd and VictoriaMetrics';

export async function run(): Promise<void> {
  await compareOn('one series of 5 million points', new Workload(1, 5_000_000, 1000));
  await compareOn('1,000 series of 2,000 points', new Workload(1000, 2_000_000));
}

function compareOn(title: string, load: Workload): Promise<void> {
  return inTemporaryFolder(async (folder) => {
    const running: Running[] = [];
    const contenders: Contender[] = [];
    try {
      for (const [name, start] of [['Marquise', startMarquise], ...PEER_SERVERS] as [string, Start][]) {
        const server = await loaded(start, `${folder}/${running.length}`, load);
        running.push(server);
        load.check(name, await server.totals(load));
        await server.hourlyMeans(load);
        contenders.push({
          name,
          isPeer: start !== startMarquise,
          async run() {
            const startMs = performance.now();
            const means = await server.hourlyMeans(load);
            if (means !== load.seriesCount * load.hours) throw new Error(`${name} gave ${means} means.`);
            return { [`${title}, wall ms`]: performance.now() - startMs };
          },
        });
      }
      await compare(contenders, 9);
    } finally {
      for (const server of running) await server.stop();
    }
  });
}

async function loaded(start: Start, folder: string, load: Workload): Promise<Running> {
  const server = await start(folder);
  for await (const _ of asLines(server, load));
  await server.settle();
  await server.stop();
  const restarted = await start(folder);
  await restarted.merge?.();
  return restarted;
}
