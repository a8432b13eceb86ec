import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Influxd, programOrSkip, startInfluxd } from '@marquise/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { listSegments, nodeDisk, Wal } from '../src/index.js';

const T = 1_700_000_000_000_000_001n;
const times = BigInt64Array.of(T + 2n, T, T + 1n);

async function influxdWithShard(): Promise<{ influxd: Influxd; walDirectory: string }> {
  const root = mkdtempSync(join(tmpdir(), 'marquise-wal-influxd-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const influxd = await startInfluxd({ root });
  onTestFinished(() => influxd.stop());
  return { influxd, ...(await influxd.createShard('t')) };
}

test('influxd answers queries from a WAL that we wrote, after a torn tail of its own', async (context) => {
  programOrSkip('influxd', context);
  const { influxd, walDirectory } = await influxdWithShard();
  await influxd.stop();
  const [{ path }] = listSegments(nodeDisk, walDirectory);
  writeFileSync(path, readFileSync(path).subarray(0, 9), { flag: 'a' });

  const wal = Wal.open(walDirectory, { format: 'influxdb', segmentBytes: 100 });
  const float = { type: 'float', times, values: Float64Array.of(0.25, -1.5, 1e-300) } as const;
  await wal.writeMulti({
    'm,host=ü#!~#f': float,
    'm,host=ü#!~#i': { type: 'integer', times, values: BigInt64Array.of(2n ** 63n - 1n, -(2n ** 63n), 0n) },
    'm,host=ü#!~#u': { type: 'unsigned', times, values: BigUint64Array.of(2n ** 64n - 1n, 1n, 0n) },
    'm,host=ü#!~#b': { type: 'boolean', times, values: Uint8Array.of(1, 0, 1) },
    'm,host=ü#!~#s': { type: 'string', times, values: ['😀', '', 'cut'].map((text) => Buffer.from(text)) },
    'm,host=gone#!~#f': float,
  });
  await wal.delete(['m,host=gone#!~#f']);
  await wal.deleteRange(['m,host=ü#!~#s', 'm,host=ü#!~#i'], { from: T + 1n, to: T + 1n });
  await wal.writeMulti({
    'm,host=ü#!~#f': { type: 'float', times: BigInt64Array.of(T), values: Float64Array.of(7.5) },
  });
  await wal.close();
  expect(wal.segments().length).toBeGreaterThan(2);

  await influxd.start();
  expect(await influxd.query('SELECT * FROM m GROUP BY *', 't')).toEqual([
    {
      name: 'm',
      tags: { host: 'ü' },
      columns: ['time', 'b', 'f', 'i', 's', 'u'],
      values: [
        [T, false, 7.5, -(2n ** 63n), '', 1],
        [T + 1n, true, 1e-300, null, null, 0],
        [T + 2n, true, 0.25, 2n ** 63n - 1n, '😀', 2n ** 64n - 1n],
      ],
    },
  ]);
  expect(await influxd.query('SELECT v FROM seed', 't')).toMatchObject([{ values: [[T - 1n, 1]] }]);
  expect(influxd.log).not.toMatch(/corrupt/i);
});

test('we replay what a killed influxd had logged', async (context) => {
  programOrSkip('influxd', context);
  const { influxd, walDirectory } = await influxdWithShard();
  await influxd.write(`m,host=a n=-9007199254740993i ${T}`, 't');
  await influxd.query(`DELETE FROM m WHERE time >= ${T} AND time <= ${T + 5n}`, 't');
  await influxd.stop('SIGKILL');

  const wal = Wal.open(walDirectory, { onDamage: () => expect.unreachable() });
  const column = { type: 'integer', times: BigInt64Array.of(T), values: BigInt64Array.of(-9007199254740993n) };
  expect([...wal.replay()].slice(1)).toEqual([
    { type: 'write', columns: [['m,host=a#!~#n', column]], segment: 1 },
    { type: 'deleteRange', keys: ['m,host=a#!~#n'], range: { from: T, to: T + 5n }, segment: 1 },
  ]);
  await wal.close();
});
