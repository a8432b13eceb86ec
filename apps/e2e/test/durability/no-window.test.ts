// Real processes whose ends give them no chance to act, and real mapped files that are cut under them.
import { readFileSync, rmSync, truncate, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Marquise } from '@marquise/client';
import { seededRandom } from '@marquise/wal/testing';
import { describe, expect, test } from 'vitest';
import { startNode, startProgram, tempFolder } from '../support/index.js';

const { MARQUISE_RUNS, MARQUISE_SEED } = process.env;
/** MARQUISE_RUNS=10000 means 1,000 kills. */
const KILLS = MARQUISE_RUNS ? Math.ceil(Number(MARQUISE_RUNS) / 10) : 8;
const CAN_MAP = process.platform === 'linux' && ['x64', 'arm64'].includes(process.arch);

const opening = (spool: string) => `
  import fs from 'node:fs';
  import { Marquise } from '@marquise/client';
  const away = { destination: 'test:', send: () => new Promise(() => {}), close() {} };
  const m = new Marquise(away, { spool: ${JSON.stringify(spool)} });
  const file = m.spool + '/slot-0/open-batch';
`;

/** What the next client sends. */
async function inherited(spool: string) {
  const points = [];
  const send = async (batch) => {
    for (const point of batch) points.push(point);
  };
  const result = await Marquise.open({ destination: 'test:', send, close() {} }, { spool, origin: 'DEFAULT' }, (heir) =>
    heir.flush({ timeoutMs: 300_000 }),
  );
  expect(result).toEqual({ rejected: 0 });
  return points;
}

const valuesIn = async (spool: string) => (await inherited(spool)).map(({ value }) => value);

describe.runIf(CAN_MAP)('a point whose tell has returned survives', () => {
  test.for([
    ['SIGKILL', 'process.kill(process.pid, "SIGKILL")', 'SIGKILL'],
    ['running out of memory', 'for (const kept = []; ; ) kept.push(new Array(1e5).fill(1.5))', 'SIGABRT'],
    ['a SIGBUS that is not for the client to handle', 'process.kill(process.pid, "SIGBUS"); for (;;);', 'SIGBUS'],
  ] as const)('%s', async ([, ending, signal]) => {
    const spool = tempFolder();
    const source = `${opening(spool)} m.tell(1, { a: 1 }); m.tell('last words', { a: 2 }); ${ending}`;
    const flags = ['--max-old-space-size=32', '--input-type=module', '--eval', source];
    expect(await startNode(flags).ended).toMatchObject({ signal });
    expect(await valuesIn(spool)).toEqual([1, 'last words']);
  });

  test('the termination of a worker thread that hangs', async () => {
    const spool = tempFolder();
    const worker = `${opening(spool)} m.tell(1); (await import('node:worker_threads')).parentPort.postMessage(0); for (;;);`;
    const ended = await startProgram(`
      import { Worker } from 'node:worker_threads';
      const worker = new Worker(${JSON.stringify(worker)}, { eval: true, execArgv: ['--input-type=module'] });
      worker.on('message', () => worker.terminate());
    `).ended;
    expect([ended.status, await valuesIn(spool)]).toEqual([0, [1]]);
  });

  // The number of each point decides what it is: of an old or a new series, a number, text or an increment.
  const POINT = `(run, n) => [
    n % 5 === 4 ? undefined : n % 5 === 3 ? 'é'.repeat(n % 23) + n : n + 0.5,
    { run: String(run), series: String(n % 7 === 0 ? n : n % 3) },
  ]`;
  const pointOf = new Function(`return ${POINT}`)();

  test('a kill at a random moment, even of its heir', { timeout: MARQUISE_RUNS ? 0 : 120_000 }, async () => {
    const random = seededRandom(Number(MARQUISE_SEED ?? 1));
    let promised = 0;
    for (let kills = 0; kills < KILLS; ) {
      const [spool, counts] = [tempFolder(), tempFolder()];
      const runs = Math.min(KILLS - kills, 1 + Math.floor(random() * 4));
      for (let run = 0; run < runs; run++, kills++) {
        const countPath = join(counts, String(run));
        writeFileSync(countPath, new Uint32Array(1));
        // Each notes in a file how many calls have returned. Some never let the event loop turn.
        const { printed, kill } = startProgram(`
          fs.writeSync(1, 'loaded');
          ${opening(spool)}
          fs.writeSync(1, 'open');
          const [pointOf, count, out] = [${POINT}, new Uint32Array(1), fs.openSync(${JSON.stringify(countPath)}, 'r+')];
          for (;;) {
            const [value, tags] = pointOf(${run}, count[0]);
            if (value === undefined) m.tell(tags);
            else m.tell(value, tags);
            if (++count[0] % ${random() < 0.7 ? 1 : 16} === 0) fs.writeSync(out, count, 0, 4, 0);
            if (count[0] % ${random() < 0.5 ? 'Infinity' : 100} === 0) await (count[0] % 900 ? new Promise(setImmediate) : m.sync());
          }
        `);
        const isEarly = run > 0 && random() < 0.3;
        await printed(isEarly ? 'loaded' : 'open');
        await sleep(random() * (isEarly ? 30 : 120));
        expect(await kill()).toMatchObject({ signal: 'SIGKILL', stderr: '' });
      }
      const seen = new Array(runs).fill(0);
      for (const { tags, kind, value } of await inherited(spool)) {
        const [toldValue, toldTags] = pointOf(tags.run, seen[tags.run]++);
        if ((kind === 'counter' ? undefined : value) !== toldValue || tags.series !== toldTags.series)
          throw new Error(`Run ${tags.run} has ${value} of series ${tags.series} in the place of ${toldValue}.`);
      }
      for (const [run, count] of seen.entries()) {
        const returned = readFileSync(join(counts, String(run))).readUInt32LE(0);
        expect(count, `kill ${kills - runs + run}`).toBeGreaterThanOrEqual(returned);
        expect(count).toBeLessThanOrEqual(returned + 16);
        promised += returned;
      }
      rmSync(spool, { recursive: true });
    }
    expect(promised).toBeGreaterThan(0);
    if (MARQUISE_RUNS) console.log(`${KILLS} kills, and all of ${promised} points whose tell had returned are there`);
  });
});

describe.runIf(CAN_MAP)('a program goes on, and loses nothing, when its mapped file is', () => {
  test.for([
    ['cut', 'fs.truncateSync(file, 0)'],
    ['cut inside a page', 'fs.truncateSync(file, 60)'],
    ['overwritten', 'fs.writeFileSync(file, Buffer.alloc(fs.statSync(file).size, 7))'],
    ['removed', 'fs.rmSync(file)'],
    [
      'cut after the program has taken SIGBUS over',
      'process.on("SIGBUS", () => {}); await m.sync(); m.tell(-1); fs.truncateSync(file, 0)',
    ],
  ])('%s', async ([, harm]) => {
    const spool = tempFolder();
    const ended = await startProgram(`
      ${opening(spool)}
      m.tell(0);
      ${harm};
      for (let value = 1; value < 15_000; value++) m.tell(value);
      process.kill(process.pid, 'SIGKILL');
    `).ended;
    expect(ended).toMatchObject({ signal: 'SIGKILL', stderr: '' });
    expect((await valuesIn(spool)).filter((value) => value >= 0)).toEqual([...new Array(15_000).keys()]);
  });

  test('cut again and again by another process', async () => {
    const spool = tempFolder();
    const { printed, output, ended } = startProgram(`
      ${opening(spool)}
      fs.writeSync(1, file);
      for (let value = 0; value < 100_000; value++) m.tell(value);
      process.exit();
    `);
    await printed('open-batch');
    const cutter = setInterval(() => truncate(output.stdout, 0, () => {}), 1);
    expect(await ended.finally(() => clearInterval(cutter))).toMatchObject({ status: 0 });
    rmSync(output.stdout, { force: true });
    expect(await valuesIn(spool)).toEqual([...new Array(100_000).keys()]);
  });
});
