import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { parseExactJson } from '../src/exact-json.js';
import { programOrSkip, startInfluxd } from '../src/index.js';

function temporaryRoot(): string {
  const root = mkdtempSync(join(tmpdir(), 'marquise-influxd-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  return root;
}

test('influxd keeps exact integers across a restart on the same ports, and serves backups', async (context) => {
  const program = programOrSkip('influxd', context) as string;
  const root = temporaryRoot();
  const influxd = await startInfluxd({ root });
  onTestFinished(() => influxd.stop());
  const { walDirectory } = await influxd.createShard('t');
  await influxd.write(['m,host=a n=9223372036854775807i,s="12345678901234567890" 1700000000000000001'], 't');
  expect(readdirSync(walDirectory)).toEqual(['_00001.wal']);

  await influxd.stop('SIGKILL');
  await expect(influxd.query('SHOW DATABASES')).rejects.toThrow();
  await influxd.start();

  expect(await influxd.query('SELECT * FROM m GROUP BY *', 't')).toEqual([
    {
      name: 'm',
      tags: { host: 'a' },
      columns: ['time', 'n', 's'],
      values: [[1700000000000000001n, 9223372036854775807n, '12345678901234567890']],
    },
  ]);
  await expect(influxd.query('SELECT * FROM m', 'absent')).rejects.toThrow('database not found');
  await expect(influxd.write('m n=', 't')).rejects.toMatchObject({ code: 'INFLUXD_REFUSED' });

  await promisify(execFile)(program, ['backup', '-portable', '-host', influxd.rpcAddress, join(root, 'backup')]);
  expect(readdirSync(join(root, 'backup')).join()).toContain('.manifest');
});

test('a server that cannot start is reported with what it printed', async (context) => {
  programOrSkip('influxd', context);
  await expect(startInfluxd({ root: temporaryRoot(), snapshotAfter: 'soon' })).rejects.toMatchObject({
    code: 'SERVER_DID_NOT_START',
    message: expect.stringContaining('soon'),
  });
});

test('only whole numbers beyond 2^53 become bigints', () => {
  const text = '[9007199254740991, -9007199254740993, 1e300, 0.12345678901234567890, -0, "\\"9007199254740993", null]';
  expect(parseExactJson(text)).toEqual([
    9007199254740991,
    -9007199254740993n,
    1e300,
    0.12345678901234568,
    -0,
    '"9007199254740993',
    null,
  ]);
});
