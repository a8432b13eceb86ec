// A client that pushes by remote write, through an outage of the receiver and kills of its own process.
import { programOrSkip, startPrometheus, startVictoriaMetrics } from '@marquise/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { startProgram, tempFolder } from './support/index.js';

const RECEIVERS = {
  async prometheus(root) {
    const server = await startPrometheus({ root });
    const read = async (name) =>
      (await server.query(`${name}[1h]`)).map(({ values }) => values.map(([, text]) => Number(text)));
    return { server, read };
  },
  async 'victoria-metrics'(root) {
    const server = await startVictoriaMetrics({ root });
    return { server, read: async (name) => (await server.export(name)).map(({ values }) => values) };
  },
};

test.for(Object.keys(RECEIVERS))(
  '%s gets every value, and totals that count each increment once',
  async (name, context) => {
    programOrSkip(name, context);
    const { server, read } = await RECEIVERS[name](tempFolder());
    onTestFinished(() => server.stop('SIGKILL'));
    const spool = tempFolder();
    const start = (first, count, ending) =>
      startProgram(`
      import { setTimeout as sleep } from 'node:timers/promises';
      import { Marquise } from '@marquise/client';
      const m = new Marquise('prometheus+${server.url}/api/v1/write', { spool: ${JSON.stringify(spool)}, batchPeriodMs: 10 });
      m.on('retry', () => {}).on('reject', () => {});
      for (let n = ${first}; n < ${first + count}; n++) {
        await sleep(3);
        m.tell(n, { metric: 'level' });
        m.increment({ metric: 'jobs' });
      }
      ${ending}`).ended;
    const die = "await sleep(m.stats().crashSafety === 'immediate' ? 0 : 50); process.kill(process.pid, 'SIGKILL');";

    for (const first of [0, 40]) expect(await start(first, 40, die)).toMatchObject({ signal: 'SIGKILL' });
    await server.stop();
    expect(await start(80, 40, die)).toMatchObject({ signal: 'SIGKILL' });
    await server.start();
    expect(await start(120, 30, 'await m.flush(); await m.close();')).toMatchObject({ status: 0 });

    const levels = async () => [...new Set((await read('level')).flat())].sort((a, b) => a - b);
    await expect.poll(levels, { timeout: 30_000 }).toEqual(Array.from({ length: 150 }, (_, n) => n));
    const sumOfTotals = async () => (await read('jobs_total')).reduce((sum, totals) => sum + totals.at(-1), 0);
    await expect.poll(sumOfTotals, { timeout: 30_000 }).toBe(150);
    // A step down would pass for a restart, and be counted twice.
    for (const totals of await read('jobs_total'))
      expect([totals[0], totals]).toEqual([0, totals.toSorted((a, b) => a - b)]);
  },
);
