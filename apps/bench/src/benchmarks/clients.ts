// `clients [POINTS]`: 1,000 series with three tags, told with the present time until the far end has them all.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { LineNameCache, LineParser } from '@marquise/codec';
import { compare, type Figures } from '../side-by-side/rounds.js';
import { inTemporaryFolder, ORIGIN, startMarquise } from '../side-by-side/servers.js';
import { folderBytes } from '../side-by-side/usage.js';
import { Workload } from '../side-by-side/workload.js';

export const description = "what a program spends on a point, beside InfluxDB's and QuestDB's clients";

const TELLER = fileURLToPath(new URL('../side-by-side/teller.js', import.meta.url));

export async function run([points = '3000000']: string[]): Promise<void> {
  await compareOn(new Workload(1000, Number(points)));
  await compareOn(new Workload(1000, 500_000), 100_000);
}

function compareOn(load: Workload, pace?: number): Promise<void> {
  async function tell(client: string, url: string, folder: string): Promise<Figures> {
    const args = [TELLER, client, url, join(folder, 'spool'), load.pointCount, pace ?? []].flat().map(String);
    const { cpuNs, peakMegabytes, delayMs } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
    if (pace) return { [`event-loop delay at ${pace} points a second, 99th percentile, ms`]: delayMs };
    return { 'client CPU, ns a point': cpuNs, 'peak memory, MB': peakMegabytes };
  }

  const toOurServer = (client: string) => (): Promise<Figures> =>
    inTemporaryFolder(async (folder) => {
      const server = await startMarquise(join(folder, 'vault'));
      const figures = await tell(client, server.tcpUrl, folder);
      load.check(client, await server.totals(load));
      await server.stop();
      return pace
        ? { ...figures, 'bytes a point on disk at that pace': folderBytes(join(folder, 'vault')) / load.pointCount }
        : figures;
    });

  const toLineSink =
    (client: string, path = '') =>
    (): Promise<Figures> =>
      inTemporaryFolder(async (folder) => {
        const sink = await startLineSink();
        const figures = await tell(client, sink.url + path, folder).finally(sink.close);
        load.check(client, sink.totals);
        return figures;
      });

  return compare(
    [
      { name: 'Marquise tell(), tcp://', run: toOurServer('tell') },
      { name: 'Marquise series(), tcp://', run: toOurServer('series') },
      ...(pace ? [{ name: "the same, with timePrecision: 'ms'", run: toOurServer('series ms') }] : []),
      { name: 'Marquise tell(), line protocol', run: toLineSink('tell', `/write?db=${ORIGIN}`) },
      { name: '@influxdata/influxdb-client', isPeer: true, run: toLineSink('influxdb') },
      { name: '@questdb/nodejs-client', isPeer: true, run: toLineSink('questdb') },
      // The least delay that this machine and the monitor can show.
      ...(pace ? [{ name: 'no client', run: () => tell('nothing', '', '') }] : []),
    ],
    pace ? 3 : 5,
  );
}

/** Takes line protocol on any path, and adds up what it holds. */
async function startLineSink(): Promise<{ url: string; totals: { count: number; sum: number }; close(): void }> {
  const totals = { count: 0, sum: 0 };
  const names = new LineNameCache();
  const server = createServer(async (request, response) => {
    const parser = new LineParser({ names });
    for (const { length, floats } of [parser.push(Buffer.concat(await request.toArray())), parser.end()]) {
      totals.count += length;
      for (let index = 0; index < length; index++) totals.sum += floats[index];
    }
    response.writeHead(204).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    totals,
    close: () => server.close().closeAllConnections(),
  };
}
