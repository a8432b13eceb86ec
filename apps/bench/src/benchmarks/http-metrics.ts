// `http-metrics [REQUESTS] [PACE]`: the duration of every request by method, route and status, until it has left the process.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { compare, type Figures } from '../side-by-side/rounds.js';
import { inTemporaryFolder, ORIGIN, startMarquise } from '../side-by-side/servers.js';
import { Workload } from '../side-by-side/workload.js';

export const description = "the CPU that measuring adds to a request, beside prom-client and OpenTelemetry's SDK";

const APP = fileURLToPath(new URL('../side-by-side/measured-app.js', import.meta.url));
const PACED_SECONDS = 10;

export async function run([requests = '2000000', pace = '5000']: string[]): Promise<void> {
  await compareOn(Number(requests));
  if (Number(pace) > 0) await compareOn(Number(pace) * PACED_SECONDS, Number(pace));
}

function compareOn(requests: number, pace = 0): Promise<void> {
  const title = `CPU added, ns a request, ${pace ? `at ${pace} a second` : 'at full speed'}`;
  const runApp = async (...args: string[]): Promise<{ cpuNs: number; served: number; counted: number }> =>
    JSON.parse((await promisify(execFile)(process.execPath, [APP, `${requests}`, `${pace}`, ...args])).stdout);

  async function measure(args: string[], countStored?: () => Promise<number>): Promise<Figures> {
    const bare = await runApp('nothing');
    const { cpuNs, served, counted } = await runApp(...args);
    const arrived = countStored ? await countStored() : counted;
    if (arrived !== served) throw new Error(`${args[0]} recorded ${arrived} of ${served} requests.`);
    return { [title]: cpuNs - bare.cpuNs };
  }
  const ours = (): Promise<Figures> =>
    inTemporaryFolder(async (folder) => {
      const server = await startMarquise(join(folder, 'vault'));
      const countStored = async (): Promise<number> => (await server.totals(new Workload(1, 1))).count;
      return measure(['marquise', server.tcpUrl, ORIGIN, join(folder, 'spool')], countStored).finally(() =>
        server.stop(),
      );
    });

  return compare(
    [
      { name: 'collectHttpMetrics, spooled and delivered', run: ours },
      { name: 'prom-client, a histogram', isPeer: true, run: () => measure(['prom-client']) },
      { name: "OpenTelemetry's SDK, a histogram", isPeer: true, run: () => measure(['opentelemetry']) },
    ],
    pace ? 3 : 5,
  );
}
