// Real clients and a real server, killed with SIGKILL while points flow. A client prints what it has been promised.
import { setTimeout as sleep } from 'node:timers/promises';
import { Marquise } from '@marquise/client';
import { seededRandom } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { startProgram, startServer, tempFolder } from '../support/index.js';

const { MARQUISE_RUNS, MARQUISE_SEED } = process.env;
/** A real kill costs far more than a simulated history: MARQUISE_RUNS=10000 means 200 of them. */
const KILLS = MARQUISE_RUNS ? Math.ceil(Number(MARQUISE_RUNS) / 50) : 7;
const LANES = 3;

// Each number is told as a value and as an increment. With no mapping, the client's 5 ms timer fires before one of 10 ms.
const CLIENT = `
  import { Marquise } from '@marquise/client';
  const { URL, SPOOL, RUN: run } = process.env;
  const client = new Marquise(URL, { spool: SPOOL, batchPeriodMs: 50 }).on('retry', () => {});
  let told = 0;
  const promise = (state, count = told) => () => console.log(state, count);
  setInterval(() => {
    for (let left = 100; left > 0; left--) {
      client.tell(told++, { metric: 'value', run });
      client.tell({ metric: 'count', run });
    }
    if (client.stats().crashSafety === 'immediate') promise('spooled')();
    else setTimeout(promise('spooled'), 10);
    if (told % 1000 === 0) client.sync().then(promise('synced'), () => {});
    if (told % 1000 === 500) client.flush({ timeoutMs: 100_000 }).then(promise('delivered'), () => {});
  }, 10);
`;

function highest(stdout: string, states: string) {
  const counts = [...stdout.matchAll(new RegExp(`^(?:${states}) (\\d+)\\n`, 'gm'))].map((match) => Number(match[1]));
  return Math.max(0, ...counts);
}

/** How many values and increments each run has in the vault. Throws unless its values are 0, 1, 2 and so on. */
async function storedByRun(reader: Marquise) {
  const stored = { value: new Map<number, number>(), count: new Map<number, number>() };
  for await (const { tags, values } of reader.readColumns()) {
    const run = Number(tags.run);
    let sum = stored[tags.metric].get(run) ?? 0;
    for (const value of values) {
      if (tags.metric === 'value' && value !== sum) throw new Error(`Run ${run} has ${value} in the place of ${sum}.`);
      sum += tags.metric === 'value' ? 1 : Number(value);
    }
    stored[tags.metric].set(run, sum);
  }
  return stored;
}

test.for([
  ['clients and their server', 'tcp', Math.ceil(KILLS * 0.7)],
  ['the writers of one file: vault', 'file', Math.floor(KILLS * 0.3)],
] as const)(
  'killing %s loses nothing that was promised, and doubles nothing',
  { timeout: MARQUISE_RUNS ? 0 : 600_000 },
  async ([, scheme, kills]) => {
    const random = seededRandom(Number(MARQUISE_SEED ?? 1));
    const [data, spool] = [tempFolder(), tempFolder()];
    let server = scheme === 'tcp' ? await startServer({ data }) : undefined;
    const url = server?.url ?? `file:${data}`;
    const runs: ReturnType<typeof startProgram>[] = [];
    const start = () => {
      runs.push(startProgram(CLIENT, { env: { URL: url, SPOOL: spool, RUN: String(runs.length) } }));
      return runs[runs.length - 1];
    };
    const read = () => Marquise.open(`file:${data}`, { spool: false, origin: 'DEFAULT' }, storedByRun);
    const lanes = Array.from({ length: LANES }, start);

    for (let kill = 0; kill < kills; kill++) {
      const lane = Math.floor(random() * LANES);
      const isServersTurn = server && kill % 3 === 0;
      await lanes[lane].printed(isServersTurn || kill % 2 === 0 ? 'delivered' : 'spooled');
      await sleep(random() * 150);
      if (isServersTurn) {
        await server.kill();
        server = await startServer({ data, port: server.port });
      } else {
        expect(await lanes[lane].kill()).toMatchObject({ signal: 'SIGKILL', stderr: '' });
        lanes[lane] = start();
      }
    }
    await Promise.all([server, ...lanes].map((victim) => victim?.kill()));

    const acknowledged = await read();
    for (const [run, { output }] of runs.entries()) {
      expect(acknowledged.value.get(run) ?? 0).toBeGreaterThanOrEqual(highest(output.stdout, 'delivered'));
    }

    if (server) await startServer({ data, port: server.port });
    await Marquise.open(url, { spool, origin: 'DEFAULT' }, async (heir) => {
      await heir.flush({ timeoutMs: 300_000 });
      expect(heir.stats()).toMatchObject({ pending: 0, rejected: 0, dropped: 0 });
    });
    const stored = await read();
    let promised = 0;
    for (const [run, { output }] of runs.entries()) {
      const [values, increments] = [stored.value.get(run) ?? 0, stored.count.get(run) ?? 0];
      const count = highest(output.stdout, 'spooled|synced|delivered');
      expect(increments, `run ${run}`).toBeGreaterThanOrEqual(count);
      // The kill can come between a value and its increment.
      expect([0, 1], `run ${run}`).toContain(values - increments);
      promised += 2 * count;
    }
    if (kills > 0) expect(promised).toBeGreaterThan(0);
    if (MARQUISE_RUNS) console.log(`${scheme}: ${kills} kills, and all of ${promised} promised points are there`);
  },
);
