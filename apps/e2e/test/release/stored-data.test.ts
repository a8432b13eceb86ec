// Files that earlier releases wrote must open, whole, for good.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { listSpools, Marquise } from '@marquise/client';
import { SeriesWal } from '@marquise/wal';
import { describe, expect, test } from 'vitest';
import { collect, tempFolder } from '../support/index.js';
import { DESTINATION, ORIGIN, POINTS, REFUSED } from './stored-data.js';

const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

describe.each(readdirSync(FIXTURES))('written by %s', (release) => {
  function copyOf(name) {
    const folder = tempFolder();
    cpSync(join(FIXTURES, release, name), folder, { recursive: true });
    return folder;
  }

  test.each([
    ['vault-stopped', 42],
    ['vault-killed', POINTS[0].value],
  ])('%s is read, takes a write by its own rule of keeping, and is read again', async (name, kept) => {
    const url = `file:${copyOf(name)}`;
    const open = (block) => Marquise.open(url, { origin: ORIGIN, spool: false }, block);
    expect(await open((client) => collect(client.read()))).toEqual(POINTS);
    await open((client) => {
      client.tell(42, POINTS[0].time, POINTS[0].tags);
      return client.flush();
    });
    expect(await open((client) => collect(client.read()))).toEqual([{ ...POINTS[0], value: kept }, ...POINTS.slice(1)]);
  });

  test('the spool is delivered, and keeps what was set aside', async () => {
    const spool = copyOf('spool');
    const sent = [];
    const transport = { destination: DESTINATION, send: async (batch) => void sent.push(...batch), close() {} };
    await Marquise.open(transport, { origin: ORIGIN, spool }, (client) => client.flush());
    expect(sent).toEqual(POINTS);
    expect(listSpools(spool)).toMatchObject([{ waitingPoints: 0, rejectedPoints: REFUSED.length }]);
  });

  test('the log is loaded from its checkpoint on', async () => {
    const log = new SeriesWal(copyOf('series-wal'));
    await log.start();
    expect(log.getTT('shop|orders')).toBe(7200);
    expect((await collect(log.load())).map(({ key, blockId, values }) => [key, blockId, ...values])).toEqual([
      ['shop|orders', 7200, 5],
    ]);
    await log.stop();
  });
});
