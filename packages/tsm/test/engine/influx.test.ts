import { cpSync, createReadStream, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createGunzip } from 'node:zlib';
import { toPoints } from '@marquise/columns';
import { afterAll, expect, test } from 'vitest';
import { joinKey } from '../../src/format/keys.js';
import { Engine } from '../../src/index.js';

const FIXTURE = fileURLToPath(new URL('../fixtures/influx', import.meta.url));
const SHARDS = ['2', '1'];
const scratch = mkdtempSync(join(tmpdir(), 'marquise-engine-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const expected = readFileSync(join(FIXTURE, 'expected.jsonl'), 'utf8')
  .trimEnd()
  .split('\n')
  .map((line) => JSON.parse(line))
  .map(({ key, field, type, time, value }) => line(key, field, type, time, value))
  .sort();

function line(key: string, field: string, type: string, time: unknown, value: unknown): string {
  return [key, field, type, time, Object.is(value, -0) ? '-0' : value].join(' | ');
}

/** Finds the keys through the catalog, and closes the engines. */
async function dump(opening: Promise<Engine>[]): Promise<string[]> {
  const lines: string[] = [];
  for (const engine of await Promise.all(opening)) {
    for (const { key, fields } of (await engine.catalog()).series()) {
      for (const field of fields) {
        for await (const column of engine.read(joinKey(key, field))) {
          lines.push(
            ...toPoints(column, { text: true }).map(({ time, value }) => line(key, field, column.type, time, value)),
          );
        }
      }
    }
    await engine.close();
  }
  return lines.sort();
}

function openShard(root: string, shard: string, readOnly: boolean): Promise<Engine> {
  const walDirectory = join(root, 'wal/fixture/autogen', shard);
  return Engine.open(join(root, 'data/fixture/autogen', shard), { walDirectory, readOnly });
}

test("InfluxDB's shards and their logs read as influxd answered", async () => {
  expect(await dump(SHARDS.map((shard) => openShard(FIXTURE, shard, true)))).toEqual(expected);
});

test('they read the same after a full compaction', async () => {
  const root = join(scratch, 'copy');
  cpSync(FIXTURE, root, { recursive: true });
  for (const shard of SHARDS) {
    const engine = await openShard(root, shard, false);
    await engine.compact();
    expect(engine.statistics()).toMatchObject({ fileCount: 1, walBytes: 0, isIdle: true });
    await engine.close();
  }
  expect(await dump(SHARDS.map((shard) => openShard(root, shard, false)))).toEqual(expected);
});

test.for(['restore', 'import'] as const)("%s takes influxd's backup with its deletes", async (method) => {
  const take = async (shard: string): Promise<Engine> => {
    const engine = await Engine.open(join(scratch, method, shard));
    await engine[method](
      createReadStream(join(FIXTURE, `backup/20261221T114526Z.s${shard}.tar.gz`)).pipe(createGunzip()),
    );
    return engine;
  };
  expect(await dump(SHARDS.map(take))).toEqual(expected);
});
