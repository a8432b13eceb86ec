// What InfluxDB 2 leaves behind, beyond the shards that it shares with 1.x.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TsmFile } from '../../src/format/tsm-file.js';
import { FIXTURE, integers, memoryDisk, put, temporaryFolder } from '../format/support.js';
import { exported, read, writeFile } from './support.js';

const STAMP = '20261221T114526Z';
const archives = [1, 2].map((id) => ({ id, fileName: `${STAMP}.${id}.tar.gz` }));

test.each([
  ['2.0', { files: archives.map(({ id, fileName }) => ({ bucketID: 'b1', shardID: id, fileName })) }],
  [
    '2.1',
    { buckets: [{ bucketID: 'b1', retentionPolicies: [{ name: 'autogen', shardGroups: [{ shards: archives }] }] }] },
  ],
])('a backup of %s that lacks an archive says so, and the rest is read', async (_, list) => {
  const folder = temporaryFolder();
  cpSync(join(FIXTURE, 'backup', `${STAMP}.s1.tar.gz`), join(folder, archives[0].fileName));
  writeFileSync(join(folder, `${STAMP}.manifest`), JSON.stringify({ kv: { fileName: `${STAMP}.bolt` }, ...list }));
  const { text, problems } = await exported(folder);
  expect(problems).toMatchObject([{ path: join(folder, archives[1].fileName) }]);
  expect(text).toBe((await exported(join(folder, archives[0].fileName))).text);
});

test('a missing log is mentioned for a server that had no time to write fields.idx', async () => {
  const disk = memoryDisk();
  await writeFile(disk, '/s/data/b1/autogen/1/1-1.tsm', { a: integers(1, 1) });
  put(disk, '/s/data/b1/autogen/1/fields.idxl', new Uint8Array());
  expect((await read('/s', { disk })).notices).toEqual([expect.stringContaining('no wal folder')]);
});

test.each([
  [['A'], ['cpu,host=a 1 1']],
  [
    ['A', 'B'],
    ['cpu,host=a,_bucket=4141414141414141 1 1', 'cpu,host=a,_bucket=4242424242424242 1 1'],
  ],
])('the keys of an early 2.0 with the buckets %s become ordinary ones', async (buckets, points) => {
  const disk = memoryDisk();
  disk.makeDirectory('/s');
  const keyOf = (bucket) => `12345678${bucket.repeat(8)},\x00=cpu,host=a,\udcff=idle#!~#idle`;
  await TsmFile.write(
    '/s/1-1.tsm',
    buckets.map((bucket) => [keyOf(bucket), integers(1, 1)]),
    { disk },
  );
  expect(await read('/s', { disk })).toMatchObject({ points, problems: [] });
});
