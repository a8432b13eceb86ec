// Writes the objects of a Ceph pool as a fixture, with the built code of a checkout. It starts a cluster of its own.
//
//   node apps/e2e/test/release/stored-pool.js CHECKOUT apps/e2e/test/release/fixtures/VERSION/ceph-pool.json
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { startCeph } from '@marquise/testkit';
import { DELETED, EXPIRED, METADATA, ORIGIN, POINTS, VARIED, VARIED_ORIGIN } from './stored-points.js';

const [checkout, output] = process.argv.slice(2);
const load = (name) => import(resolve(checkout, 'packages', name, 'dist/index.js'));
const [{ RadosStore }, { Batch }, { Vault }] = await Promise.all(['store-rados', 'types', 'vault'].map(load));

/** Leaves several epochs. */
async function writeVersion1(options) {
  const vault = await Vault.on(await RadosStore.open({ ...options, buckets: 3, rolloverBytes: 2000 }));
  const inOrder = POINTS.toSorted((a, b) => Number(a.time - b.time));
  for (let at = 0; at < inOrder.length; at += 100)
    await vault.writeBatch(Batch.of(ORIGIN, inOrder.slice(at, at + 100)));
  await vault.close();
}

/** Leaves segments, a tombstone, a snapshot and a delta of series, an expired series, a log, names and metadata. */
async function writeVersion2(options, ceph) {
  const vault = await Vault.on(await RadosStore.open(options));
  await vault.recordMetadata(await vault.createOrigin(VARIED_ORIGIN), METADATA);
  await vault.writeBatch(Batch.of(VARIED_ORIGIN, [...VARIED, ...EXPIRED]));
  await vault.store.dropBefore(EXPIRED.at(-1).time + 1n);
  const origin = await vault.createOrigin(ORIGIN);
  await vault.writeBatch(Batch.of(ORIGIN, [...POINTS.slice(0, -3), ...DELETED]));
  await vault.store.compact();
  await vault.writeBatch(Batch.of(ORIGIN, POINTS.slice(-3, -1)));
  // A lease that seems taken keeps the tombstones from being merged away.
  await ceph.run('rados', '--pool', options.pool, 'put', `m2.${origin}.merge-lease`, options.configFile);
  const [{ address }] = Batch.of(ORIGIN, DELETED).sources;
  for (const { time } of DELETED) await vault.deletePoints(origin, [address], { from: time, to: time });
  await vault.writeBatch(Batch.of(ORIGIN, POINTS.slice(-1)));
  await vault.close();
}

const root = mkdtempSync(join(tmpdir(), 'marquise-'));
const ceph = await startCeph({ root });
try {
  await ceph.createPool('fixture');
  await (RadosStore.prototype.compact ? writeVersion2 : writeVersion1)(
    { pool: 'fixture', configFile: ceph.configFile },
    ceph,
  );
  const rados = (...args) => ceph.run('rados', '--pool', 'fixture', ...args);
  const objects = {};
  for (const name of String(await rados('ls'))
    .match(/.+/g)
    .sort()) {
    // A lease names its holder's host.
    if (!name.endsWith('-lease')) objects[name] = (await rados('get', name, '-')).toString('base64');
  }
  writeFileSync(output, `${JSON.stringify(objects, undefined, 2)}\n`);
} finally {
  await ceph.stop();
  rmSync(root, { recursive: true, force: true });
}
