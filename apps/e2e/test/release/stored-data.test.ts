// Files that earlier releases wrote must open, whole, for good.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { listSpools, Marquise, readRejected } from '@marquise/client';
import { readBatches } from '@marquise/import';
import { PrometheusTransport } from '@marquise/transport-prometheus';
import { Batch, originFor, silentLogger, systemClock } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { SeriesWal } from '@marquise/wal';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { collect, startNode, startServer, tempFolder } from '../support/index.js';
import {
  COUNTED,
  DESTINATION,
  EXPIRED,
  EXPORTED,
  METADATA,
  ORIGIN,
  POINTS,
  REFUSED,
  TRUSTED_TIME,
  VARIED,
  VARIED_ORIGIN,
} from './stored-points.js';

const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

const WRITER = fileURLToPath(new URL('stored-data.js', import.meta.url));
/** What the next release would write, so that the program that writes fixtures stays in working order. */
const NEXT = 'this checkout';

let next;
beforeAll(() => {
  next = mkdtempSync(join(tmpdir(), 'marquise-'));
  execFileSync(process.execPath, [WRITER, next]);
});
afterAll(() => rmSync(next, { recursive: true }));

test('fixtures are not overwritten unasked', async () => {
  expect(await startNode([WRITER, next]).ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--replace'),
  });
});

describe.each([...readdirSync(FIXTURES), NEXT])('written by %s', (release) => {
  const home = () => (release === NEXT ? next : join(FIXTURES, release));
  const isFirst = release === '0.1.0';

  function copyOf(name) {
    const folder = tempFolder();
    cpSync(join(home(), name), folder, { recursive: true });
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

  const spools = isFirst ? ['spool'] : ['spool', 'spool-killed', 'spool-claimed'];
  test.each(spools)('%s is delivered, and keeps its dead letters', async (name) => {
    const spool = copyOf(name);
    const sent = [];
    const transport = { destination: DESTINATION, send: async (batch) => void sent.push(...batch), close() {} };
    expect(listSpools(spool)).toMatchObject([
      { waitingPoints: POINTS.length, ...(!isFirst && { originName: ORIGIN }) },
    ]);
    await Marquise.open(transport, { origin: ORIGIN, spool }, (client) => client.flush());
    expect(sent).toEqual(POINTS);
    expect(listSpools(spool)).toMatchObject([{ waitingPoints: 0, rejectedPoints: REFUSED.length }]);
    expect([...readRejected(listSpools(spool)[0].directory)]).toEqual([
      { point: REFUSED[0], reason: expect.stringContaining('No.') },
    ]);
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

  if (isFirst) return;

  async function openVault(name, options = {}) {
    const vault = await Vault.open(copyOf(name), options);
    onTestFinished(() => vault.close());
    return vault;
  }

  describe.each(['vault-stopped', 'vault-killed'])('%s', (name) => {
    const origin = originFor(VARIED_ORIGIN);

    test('has blocks of every encoding, and their summaries', async () => {
      await Marquise.open(`file:${copyOf(name)}`, { origin: VARIED_ORIGIN, spool: false }, async (client) => {
        expect(await collect(client.read())).toEqual(VARIED);
        for (const metric of ['curve', 'decimals_with_exceptions', 'doubles', 'outliers']) {
          const values = VARIED.filter(({ tags }) => tags.metric === metric).map(({ value }) => Number(value));
          const [{ value }] = await collect(client.read({ metric }, { agg: 'max' }));
          expect(Number(value)).toBe(Math.max(...values));
        }
      });
    });

    test('is undamaged, and has its names and metadata', async () => {
      const vault = await openVault(name);
      expect(await collect(vault.store.verify())).toEqual([]);
      expect([...(await vault.originNames()).values()].sort()).toEqual([VARIED_ORIGIN, ORIGIN]);
      expect(await vault.metadata(origin)).toEqual(METADATA);
    });

    test('lists no deleted or expired series, and an expired one returns with a bare point', async () => {
      const vault = await openVault(name);
      const metrics = [...new Set(VARIED.map(({ tags }) => tags.metric))];
      expect(await vault.tagValues(origin, 'metric')).toEqual(metrics);
      await vault.write(origin, Batch.of(origin, EXPIRED).body);
      await expect.poll(() => vault.tagValues(origin, 'metric')).toEqual([...metrics, 'expired'].sort());
    });

    test('remembers the time that retention saw last', async () => {
      const warnings = [];
      const logger = { ...silentLogger, warn: (message) => warnings.push(message) };
      const clock = { ...systemClock, now: () => Date.parse('2100-01-01'), monotonic: () => 0 };
      await openVault(name, { retentionMs: 1000, clock, logger });
      expect(warnings).toEqual([expect.stringContaining(TRUSTED_TIME)]);
    });
  });

  test('the quarantine still says what was lost', async () => {
    const vault = await openVault('vault-quarantined');
    const losses = [];
    const query = { matchers: [], range: { from: 0n, to: 2n ** 63n } };
    await collect(vault.query(originFor(ORIGIN), query, undefined, { onIncomplete: (loss) => losses.push(loss) }));
    expect(losses).toEqual([expect.stringMatching(/quarantine.*checksum/)]);
  });

  test('a counter that is pushed to Prometheus goes on from its total', async () => {
    const { httpUrl } = await startServer();
    const transport = Object.assign(new PrometheusTransport(`${httpUrl}/api/v1/write`), { destination: DESTINATION });
    await Marquise.open(transport, { origin: ORIGIN, spool: copyOf('spool-prometheus') }, (client) => {
      client.increment(COUNTED.time + 10n ** 10n, COUNTED.tags);
      return client.flush();
    });
    const points = await Marquise.open(httpUrl, { spool: false }, (client) => collect(client.read()));
    expect(points.map(({ value }) => value)).toEqual([COUNTED.count + 1]);
  });

  test('the Parquet export is imported', async () => {
    const batches = await collect(readBatches(join(home(), 'export.parquet')));
    expect(batches.flatMap((batch) => [...batch])).toEqual(EXPORTED);
  });
});
