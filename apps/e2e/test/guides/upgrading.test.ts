import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { expect, test } from 'vitest';
import { ORIGIN, POINTS } from '../release/stored-points.js';
import { collect, jsonLines } from '../support/index.js';
import { follow } from './guide.js';

test('the upgrade guide converts a vault of 0.1.0, and leaves a backup in the old format', async (context) => {
  const guide = await follow('upgrading', context, { '--origin DEFAULT': `--origin ${ORIGIN}` });
  const old = join(import.meta.dirname, '../release/fixtures/0.1.0/vault-stopped');
  cpSync(old, join(guide.cwd, 'metrics'), { recursive: true });
  const read = (name) => readFileSync(join(guide.cwd, name), 'utf8');
  const pointsAt = (url) => Marquise.open(url, { origin: ORIGIN, spool: false }, (m) => collect(m.read()));

  await guide.run('marquise backup');
  const server = await guide.start('marquise serve', 'ready');
  await server.printed('Upgrading the vault');
  await guide.run('marquise verify');
  expect(await pointsAt(guide.httpUrl)).toEqual(POINTS);

  await server.kill('SIGTERM');
  await guide.run('since-upgrade.jsonl');
  const since = BigInt(Date.parse('2026-09-21T14:00Z')) * 1_000_000n;
  expect(jsonLines(read('since-upgrade.jsonl'))).toHaveLength(POINTS.filter(({ time }) => time >= since).length);
  expect(await pointsAt(`file:${join(guide.cwd, 'metrics-0.1')}`)).toEqual(POINTS);
  expect(JSON.parse(read('metrics-0.1/vault.json')).version).toBe(1);
  guide.expectAllUsedExcept();
});
