// Several processes, one spool folder and one destination.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Batch, Marquise } from '@marquise/client';
import { expect, test } from 'vitest';
import { collect, startProgram, startServer, tempFolder } from '../support/index.js';

test('increments from eight processes at the same instant all count, in one file: vault', async () => {
  const url = `file:${tempFolder()}`;
  const gate = join(tempFolder(), 'open');
  const source = `
    import { existsSync } from 'node:fs';
    import { Marquise } from '@marquise/client';
    const m = new Marquise(${JSON.stringify(url)});
    for (let i = 0; i < 100; i++) m.tell(new Date(1e12), { metric: 'dated' });
    for (let i = 0; i < 100; i++) m.tell({ metric: 'now' });
    await m.flush({ timeoutMs: 100_000 });
    console.log('flushed');
    while (!existsSync(${JSON.stringify(gate)})) await new Promise((resolve) => setTimeout(resolve, 50));
    await m.close();
  `;
  const programs = Array.from({ length: 8 }, () => startProgram(source));
  await Promise.all(programs.map(({ printed }) => printed('flushed')));

  // One of them owns the vault all this while.
  const points = await Marquise.open(url, { spool: false, origin: 'DEFAULT' }, (client) => collect(client.read()));
  const sums = { dated: 0, now: 0 };
  for (const { tags, value } of points) sums[tags.metric] += value;
  expect(sums).toEqual({ dated: 800, now: 800 });
  writeFileSync(gate, '');
  for (const { ended } of programs) expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('a live client adopts the backlog of one that is killed', async () => {
  const [{ url }, spool] = [await startServer(), tempFolder()];
  const doomed = startProgram(`
    import { Marquise } from '@marquise/client';
    const m = new Marquise(${JSON.stringify(url)}, { spool: ${JSON.stringify(spool)}, batchPeriodMs: 3_600_000 });
    m.tell('orphan');
    await m.sync();
    console.log('synced');
    setInterval(() => m, 1000);
  `);
  await doomed.printed('synced');
  await Marquise.open(url, { spool, origin: 'DEFAULT' }, async (heir) => {
    expect(heir.stats().adopted).toBe(0);
    await doomed.kill();
    await expect.poll(() => heir.stats()).toMatchObject({ adopted: 1, delivered: 1, pending: 0 });
    expect(await collect(heir.read())).toMatchObject([{ value: 'orphan' }]);
  });
});

test("a point past the owner's limit is set aside by a writer that does not own the vault, and the rest arrive", async () => {
  const { data } = await startServer();
  const huge = { tags: { id: 'x'.repeat(70_000) }, time: 1n, kind: 'float', value: 1 } as const;
  await Marquise.open(`file:${data}`, { origin: 'SHOP' }, async (client) => {
    client.on('reject', () => {}).tellBatch(Batch.of('SHOP', [huge, { ...huge, tags: { id: 'small' } }]));
    expect(await client.flush()).toEqual({ rejected: 1 });
    expect(client.stats().lastError?.message).toMatch(/tagBytes/);
    expect(await client.list()).toEqual([{ tags: { id: 'small' }, kinds: ['float'] }]);
  });
});
