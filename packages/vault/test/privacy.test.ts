import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeSourceDict, type Origin, originFor } from '@marquise/types';
import { expect, onTestFinished, test } from 'vitest';
import { Vault } from '../src/index.js';
import { announce, body, NOW, pointsOf, ramp, SHOP, WORDS, World } from './support.js';

test.skipIf(process.platform === 'win32')('every file and folder of a vault and its copy is private', async () => {
  const root = mkdtempSync(join(tmpdir(), 'marquise-'));
  const umask = process.umask(0);
  onTestFinished(() => {
    process.umask(umask);
    rmSync(root, { recursive: true });
  });
  const vault = await Vault.open(join(root, 'new', 'vault'));
  await announce(vault, { host: 'a' });
  await vault.write(SHOP, body(WORDS, ramp(0, 5)));
  await vault.store.compact();
  await vault.write(SHOP, body(WORDS, ramp(5, 10)));
  await vault.deletePoints(SHOP, [WORDS], { to: NOW });
  await vault.write(SHOP, body(WORDS, ramp(10, 11)));
  await vault.store.copyTo(join(root, 'copy'));
  await vault.close();

  const names = readdirSync(root, { recursive: true }).map(String);
  for (const ending of ['.tsm', '.tombstone', '.wal', '.index', '.json', 'lock']) {
    expect(names.filter((name) => name.endsWith(ending))).not.toEqual([]);
  }
  for (const name of names) {
    const status = statSync(join(root, name));
    expect((status.mode & 0o777).toString(8), name).toBe(status.isDirectory() ? '700' : '600');
  }
});

test.each(['../out', '/out', '..\\out', 'out\0', '..'])('the name %j reaches no path', async (name) => {
  const world = new World();
  const vault = await world.open();
  const paths = new Set<string>();
  world.device.onCall = ({ path }) => void paths.add(path);

  const unchecked = name as Origin;
  const refusal = { code: 'NON_ALPHA_NUM_ORIGIN' };
  await expect(vault.write(unchecked, body(WORDS, ramp(0, 1)))).rejects.toMatchObject(refusal);
  await expect(vault.updateSource(unchecked, WORDS, makeSourceDict({}))).rejects.toMatchObject(refusal);
  await expect(pointsOf(vault, WORDS, { origin: unchecked })).rejects.toMatchObject(refusal);

  // A database of this name stands for a derived origin, and a tag is only ever data.
  const origin = originFor(name);
  await vault.write(origin, body(await announce(vault, { [name]: name }, origin), ramp(0, 1)));
  await vault.close();
  const ours =
    /^\/vault(\/(lock|inbox|series|points|log|do_not_compact|[0-9a-f-]{33}|(checkpoint|flush|[\d_-]+)(\.[a-z]+)+))*$|^\/$/;
  expect(paths.size).toBeGreaterThan(5);
  expect([...paths].filter((path) => !ours.test(path))).toEqual([]);
});
