// `client.js SPOOL POINTS SERIES`: tells through an outage, ends it, and prints its peaks of resident memory.
import { strictEqual } from 'node:assert';
import { setImmediate as turn } from 'node:timers/promises';
import { Marquise, type Transport } from '@marquise/client';

const POINTS_PER_TURN = 1000;

const spool = process.argv[2];
const [points, series] = process.argv.slice(3).map(Number);
const peakMb = (): number => (process.resourceUsage().maxRSS * 1024) / 1e6;

let isAway = true;
let received = 0;
const transport: Transport = {
  destination: 'bench://outage',
  async send(batch): Promise<void> {
    if (isAway) throw new Error('The server is away.');
    received += batch.size;
  },
  close(): void {},
};

const client = new Marquise(transport, { spool }).on('retry', () => {});
const idleMb = peakMb();
for (let index = 0; index < points; index++) {
  client.tell(index / 4, { metric: 'latency', region: 'eu', request: index % series });
  if (index % POINTS_PER_TURN === 0) await turn();
}
await client.sync();
const { pending, spoolBytes } = client.stats();
const outageMb = peakMb() - idleMb;
strictEqual(pending, points);

isAway = false;
await client.flush({ timeoutMs: 3_600_000 });
await client.close();
strictEqual(received, points);
console.log(
  `${points.toLocaleString('en')} points in ${series.toLocaleString('en')} series, ${(spoolBytes / 1e6).toFixed(0)} MB spooled:`,
  `${outageMb.toFixed(0)} MB above idle (${idleMb.toFixed(0)} MB), and ${(peakMb() - idleMb).toFixed(0)} MB until all were delivered`,
);
