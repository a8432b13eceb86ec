// `ceph [bluestore|memstore] [SERIES] [STEPS]`: the store on a cluster of three OSDs, which shares this machine.
import { loadavg } from 'node:os';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { RadosStore } from '@marquise/store-rados';
import { findProgram, startCeph } from '@marquise/testkit';
import { type Address, columnToBurst, makeOrigin, type Origin, RECORD_BYTES, Source } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { inTemporaryFolder } from '../side-by-side/servers.js';

export const description = 'writes and reads of a vault on three Ceph OSDs, with three copies';

const START_NS = 1_790_000_000_000_000_000n;
const STEP_NS = 10_000_000_000n;
/** As large as a client's batch. */
const BATCH_POINTS = 10_000;
const CLIENTS = 16;
const SERIES_READ = 200;

export async function run([objectStore = 'bluestore', ...counts]: string[]): Promise<void> {
  if (objectStore !== 'bluestore' && objectStore !== 'memstore') throw new Error('Choose bluestore or memstore.');
  if (!findProgram('ceph-osd')) return console.log('Skipped: it needs ceph-mon, ceph-osd and ceph-common.');
  const [series = 100_000, steps = 100] = counts.map(Number);
  await inTemporaryFolder(async (root) => {
    const ceph = await startCeph({ root, objectStore });
    try {
      await ceph.createPool('bench', 16);
      const options = { pool: 'bench', configFile: ceph.configFile, timeoutMs: 120_000 };
      console.log(`${objectStore}, ${series} series, ${steps} steps`);
      await measureAll(async () => Vault.on(await RadosStore.open(options)), series, steps);
      console.log(`load average: ${loadavg()[0].toFixed(1)}`);
    } finally {
      await ceph.stop();
    }
  });
}

async function measureAll(open: () => Promise<Vault>, series: number, steps: number): Promise<void> {
  const origin = makeOrigin('BENCH');
  const sources = Array.from({ length: series }, (_, id) => Source.of({ host: id % 1000, metric: id }, 'float'));
  const addresses = sources.map(({ address }) => address);
  await using(open, async (vault) => {
    await measure('new series', series, async () => {
      await Promise.all(sources.map(({ address, dict }) => vault.updateSource(origin, address, dict)));
    });
    await measure('points, one in each write', 200, async () => {
      for (let step = 0; step < 200; step++)
        await vault.write(makeOrigin('SINGLE'), pointsAt(addresses.slice(0, 1), step));
    });
    await writePoints(vault, makeOrigin('ONE'), addresses, Math.ceil(steps / 10), 1);
    await writePoints(vault, origin, addresses, steps, CLIENTS);
    const text = { times: new BigUint64Array(1), payloads: [new Uint8Array(100)] };
    await measure('texts of 100 bytes, 2000 in each write', 40_000, async () => {
      for (let step = 0; step < 20; step++) {
        text.times[0] = START_NS + BigInt(step) * STEP_NS;
        const bursts = addresses.slice(0, 2000).map((address) => columnToBurst((address | 1n) as Address, text));
        await vault.write(origin, Buffer.concat(bursts));
      }
    });
  });
  await using(open, async (vault) => {
    await measure('series indexed by a new server', series, async () => {
      await vault.series(origin, { matchers: [{ key: 'metric', test: 'equal', value: '0' }] });
    });
    await measure(`series of ${steps} points read in turn`, SERIES_READ, async () => {
      for (const address of addresses.slice(0, SERIES_READ)) {
        let count = 0;
        for await (const { times } of vault.points(origin, address)) count += times.length;
        if (count !== steps) throw new Error(`A series has ${count} of its ${steps} points.`);
      }
    });
    await measure('points read in bulk, as by migrate', series * steps, async () => {
      for await (const _ of vault.store.bodies(origin));
    });
  });
}

async function using(open: () => Promise<Vault>, work: (vault: Vault) => Promise<void>): Promise<void> {
  const vault = await open();
  await work(vault).finally(() => vault.close());
}

/** Each client waits for one batch before it sends the next. */
async function writePoints(
  vault: Vault,
  origin: Origin,
  addresses: Address[],
  steps: number,
  clients: number,
): Promise<void> {
  function* batches(): Generator<Uint8Array> {
    for (let step = 0; step < steps; step++) {
      for (let at = 0; at < addresses.length; at += BATCH_POINTS)
        yield pointsAt(addresses.slice(at, at + BATCH_POINTS), step);
    }
  }
  const shared = batches();
  const client = async (): Promise<void> => {
    for (const body of shared) await vault.write(origin, body);
  };
  await measure(`points, in batches from ${clients} at once`, addresses.length * steps, async () => {
    await Promise.all(Array.from({ length: clients }, client));
  });
}

function pointsAt(addresses: readonly Address[], step: number): Uint8Array {
  const body = new DataView(new ArrayBuffer(addresses.length * RECORD_BYTES));
  const time = START_NS + BigInt(step) * STEP_NS;
  for (let index = 0; index < addresses.length; index++) {
    body.setBigUint64(index * RECORD_BYTES, addresses[index], true);
    body.setBigUint64(index * RECORD_BYTES + 8, time, true);
    body.setFloat64(index * RECORD_BYTES + 16, step, true);
  }
  return new Uint8Array(body.buffer);
}

async function measure(what: string, count: number, work: () => Promise<void>): Promise<void> {
  const delays = monitorEventLoopDelay();
  const [startMs, cpuBefore] = [performance.now(), process.cpuUsage()];
  delays.enable();
  await work();
  delays.disable();
  const { user, system } = process.cpuUsage(cpuBefore);
  const perSecond = (seconds: number): string =>
    Math.round(count / seconds)
      .toLocaleString('en-US')
      .padStart(11);
  console.log(
    `${perSecond((performance.now() - startMs) / 1000)}/s ${perSecond((user + system) / 1e6)}/CPU s  ` +
      `longest stall ${String(Math.round(delays.max / 1e6)).padStart(4)} ms  ${what}`,
  );
}
