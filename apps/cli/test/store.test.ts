// What the flags for Ceph do where there is no Ceph.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const CLI = fileURLToPath(new URL('../bin/marquise.js', import.meta.url));

/** Runs the CLI in an empty folder, as if librados were not installed. */
function run(call) {
  const cwd = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const env = { ...process.env, MARQUISE_LIBRADOS: join(cwd, 'librados.so.2'), XDG_STATE_HOME: cwd };
  const { status, stderr } = spawnSync(process.execPath, [CLI, ...call.split(' ')], { cwd, env, encoding: 'utf8' });
  return { status, stderr, files: readdirSync(cwd) };
}

test.each([
  ['serve --store rados:p --ceph-conf c', 1, 'apt install librados2'],
  ['migrate rados:p copy --ceph-conf c', 1, 'apt install librados2'],
  ['serve --store rados:p', 2, 'needs --ceph-conf'],
  ['serve --store s3:p', 2, 'Write rados:POOL'],
  ['serve --data d --ceph-conf c', 2, 'For Ceph, give --store'],
  ['serve --store rados:p --ceph-conf c --ceph-layout segments --ceph-buckets 3', 2, 'has no buckets'],
  ['serve --store rados:p --ceph-conf c --ceph-buckets 0', 2, '--ceph-buckets must be'],
  ['migrate rados:p  --ceph-conf c', 2, 'It is empty'],
  ['migrate rados:p file:copy --ceph-conf c', 2, 'not a URL'],
  ['migrate a b', 2, 'a folder and a rados:POOL'],
  ['migrate rados:p rados://p --ceph-conf c', 2, 'two different pools'],
  ['compact --data rados:p', 2, 'For Ceph, give --store'],
  ['compact', 2, 'Give a folder with --data'],
  ['compact --data d --accept-loss', 2, 'is for a Ceph pool'],
  ['delete --all --data d --store rados:p --ceph-conf c', 2, 'not both'],
  ['backup --data rados:p copy', 2, 'works on a folder'],
])('"%s" ends with status %i, says "%s" and leaves nothing', (call, status, words) => {
  expect(run(call)).toEqual({ status, stderr: expect.stringContaining(words), files: [] });
});

test('a folder needs no librados', () => {
  expect(run('tell 42 a=b --url file:vault')).toMatchObject({ status: 0, files: ['vault'] });
});
