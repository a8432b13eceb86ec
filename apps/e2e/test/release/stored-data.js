// Writes a release's fixtures with the code that is built now:
//
//   node apps/e2e/test/release/stored-data.js apps/e2e/test/release/fixtures/VERSION [--replace]
//
// --replace is for a version that has not been released yet. It leaves alone what this program does not write.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { Marquise } from '@marquise/client';
import { PrometheusTransport } from '@marquise/transport-prometheus';
import { Batch, systemClock, TransportError } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { SeriesWal } from '@marquise/wal';
import {
  COUNTED,
  DELETED,
  DELETED_SERIES,
  DESTINATION,
  EXPIRED,
  EXPORTED,
  METADATA,
  ORIGIN,
  POINTS,
  REFUSED,
  RETENTION_MS,
  TRUSTED_TIME,
  VARIED,
  VARIED_ORIGIN,
} from './stored-points.js';

const CLI = fileURLToPath(new URL('../../../cli/bin/marquise.js', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'marquise-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

async function withVault(folder, options, block) {
  const vault = await Vault.open(folder, options);
  await block(vault);
  await vault.close();
}

/** Leaves files of points, a checkpoint of series, names, metadata, an expired series and the time of retention. */
async function writePast(folder, keep) {
  await withVault(folder, { keep }, async (vault) => {
    await vault.createOrigin(ORIGIN);
    await vault.recordMetadata(await vault.createOrigin(VARIED_ORIGIN), METADATA);
    await vault.writeBatch(Batch.of(VARIED_ORIGIN, [...VARIED, ...EXPIRED, ...DELETED_SERIES]));
  });
  const clock = { ...systemClock, now: () => Date.parse(TRUSTED_TIME) };
  await withVault(folder, { retentionMs: RETENTION_MS, clock }, () => {});
}

async function deleteSome(vault) {
  const { origin, sources } = Batch.of(ORIGIN, DELETED);
  for (const { time } of DELETED) await vault.deletePoints(origin, [sources[0].address], { from: time, to: time });
  const series = Batch.of(VARIED_ORIGIN, DELETED_SERIES);
  await vault.deleteSeries(series.origin, [series.sources[0].address]);
}

/** A client whose destination has rejected one point, and is now down. */
async function stuckClient(spool) {
  let answer = 'never-acceptable';
  const send = () => Promise.reject(new TransportError(answer, 'No.'));
  const client = new Marquise({ destination: DESTINATION, send, close() {} }, { origin: ORIGIN, spool });
  client
    .on('reject', () => {})
    .on('retry', () => {})
    .tellBatch(Batch.of(ORIGIN, REFUSED));
  await client.flush();
  answer = 'try-again';
  return client;
}

/** Each writes one fixture. A copy of an open vault or spool is what kill -9 leaves. */
const WRITERS = {
  async 'vault-stopped'(path) {
    await writePast(path, 'last');
    await withVault(path, {}, (vault) => vault.writeBatch(Batch.of(ORIGIN, [...POINTS, ...DELETED])));
    await withVault(path, {}, deleteSome);
  },

  async 'vault-killed'(path) {
    const open = join(scratch, 'vault-killed');
    await writePast(open, 'first');
    await withVault(open, {}, async (vault) => {
      await vault.writeBatch(Batch.of(ORIGIN, DELETED));
      await deleteSome(vault);
      // These points and most of their series are in the logs alone.
      await vault.writeBatch(Batch.of(ORIGIN, POINTS));
      cpSync(open, path, { recursive: true });
    });
  },

  async 'vault-quarantined'(path) {
    const { tags } = POINTS[0];
    const points = POINTS.filter((point) => point.tags.metric === tags.metric);
    await withVault(path, {}, (vault) => vault.writeBatch(Batch.of(ORIGIN, points)));
    const name = readdirSync(path, { recursive: true }).find((each) => each.endsWith('.tsm'));
    const bytes = readFileSync(join(path, name));
    bytes[bytes.length >> 1] ^= 0xff;
    writeFileSync(join(path, name), bytes);
    await withVault(path, {}, (vault) => vault.store.compact());
  },

  async spool(path) {
    const client = await stuckClient(path);
    client.tellBatch(Batch.of(ORIGIN, POINTS));
    await client.close({ timeoutMs: 200 });
  },

  async 'spool-killed'(path) {
    const open = join(scratch, 'spool-killed');
    const client = await stuckClient(open);
    client.tellBatch(Batch.of(ORIGIN, POINTS.slice(0, -3)));
    await client.flush({ timeoutMs: 200 }).catch(() => {});
    // These are in the mapped file alone until the event loop turns.
    for (const { value, time, tags } of POINTS.slice(-3)) client.tell(value, time, tags);
    cpSync(open, path, { recursive: true });
    await client.close({ timeoutMs: 0 });
  },

  /** A client that cannot call flock claims a slot instead. */
  'spool-claimed'(path) {
    execFileSync(process.execPath, ['--no-addons', process.argv[1], path, '--only=spool']);
  },

  async 'spool-prometheus'(path) {
    const receiver = createServer((request, response) =>
      request.resume().on('end', () => response.writeHead(204).end()),
    );
    await once(receiver.listen(0, '127.0.0.1'), 'listening');
    const transport = new PrometheusTransport(`http://127.0.0.1:${receiver.address().port}/api/v1/write`);
    await Marquise.open(
      Object.assign(transport, { destination: DESTINATION }),
      { origin: ORIGIN, spool: path },
      (client) => {
        client.add(COUNTED.count, COUNTED.time, COUNTED.tags);
        return client.flush();
      },
    );
    receiver.close();
  },

  async 'export.parquet'(path) {
    const folder = join(scratch, 'exported');
    await withVault(folder, {}, (vault) => vault.writeBatch(Batch.of(ORIGIN, EXPORTED)));
    const args = [CLI, 'read', '--url', `file:${folder}`, '--origin', ORIGIN, '--format', 'parquet'];
    writeFileSync(path, execFileSync(process.execPath, args));
  },

  async 'series-wal'(path) {
    const log = new SeriesWal(path);
    await log.start();
    await log.add({ keyspace: 'shop', series: 'orders', seconds: 60, value: 3 });
    await log.add({ keyspace: 'shop', series: 'orders', seconds: 7260, value: 5 });
    log.setTT('shop|orders', 7200);
    await log.stop();
  },
};

/** Git keeps no empty folder, so the tests must not count on one. */
function removeEmptyFolders(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) removeEmptyFolders(join(folder, entry.name));
  }
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}

const options = { replace: { type: 'boolean' }, only: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
if (positionals.length !== 1) throw new Error('Name the folder to write, such as fixtures/0.2.0.');
const folder = resolve(positionals[0]);
if (values.only) {
  await WRITERS[values.only](folder);
} else {
  if (!values.replace && Object.keys(WRITERS).some((name) => existsSync(join(folder, name)))) {
    throw new Error(`${folder} has fixtures. Those of a release never change. If it is not released, add --replace.`);
  }
  mkdirSync(folder, { recursive: true });
  for (const [name, write] of Object.entries(WRITERS)) {
    rmSync(join(folder, name), { recursive: true, force: true });
    await write(join(folder, name));
  }
  removeEmptyFolders(folder);
}
