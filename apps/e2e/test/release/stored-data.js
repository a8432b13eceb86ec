// What the fixtures hold. As a program, it writes them: `node stored-data.js fixtures/VERSION`.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Marquise } from '@marquise/client';
import { Batch, TransportError } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { SeriesWal } from '@marquise/wal';

export const ORIGIN = 'my_shop';
export const DESTINATION = 'test://released';

const START = 1_790_000_000_000_000_001n;
const run = (metric, kind, values, start = START) =>
  values.map((value, at) => ({ tags: { metric, place: 'é:,%' }, time: start + BigInt(at) * 10n ** 10n, kind, value }));
const many = (value) => Array.from({ length: 300 }, (_, at) => value(at));

/** In the order that a read gives them. */
export const POINTS = [
  ...run(
    'a',
    'float',
    many((at) => ((at * at) % 977) / 100),
  ),
  ...run('b', 'float', [Number.NaN, -0, Number.POSITIVE_INFINITY, Math.PI]),
  ...run(
    'c',
    'int',
    many((at) => BigInt(at * at)),
  ),
  ...run('d', 'int', [-(2n ** 63n), 2n ** 63n - 1n], 0n),
  ...run('e', 'uint', [2n ** 64n - 1n], 2n ** 64n - 1n),
  ...run('f', 'bool', [true, false]),
  ...run('g', 'counter', [1, 3]),
  ...run('h', 'text', ['deployed', '']),
  ...run('i', 'binary', [Uint8Array.of(0, 255)]),
];
export const DELETED = run('a', 'float', [1, 2], START + 1n);
export const REFUSED = run('refused', 'text', ['never']);

async function write(folder) {
  const path = (name) => join(folder, name);
  const all = Batch.of(ORIGIN, [...POINTS, ...DELETED]);
  const forget = async (vault) => {
    const { address } = Batch.of(ORIGIN, DELETED).sources[0];
    for (const { time } of DELETED) await vault.deletePoints(all.origin, [address], { from: time, to: time });
  };

  let vault = await Vault.open(path('vault-stopped'));
  await vault.writeBatch(all);
  await vault.close();
  vault = await Vault.open(path('vault-stopped'));
  await forget(vault);
  await vault.close();

  // A copy of an open vault is what kill -9 leaves.
  vault = await Vault.open(path('open'), { keep: 'first' });
  await vault.writeBatch(all);
  await forget(vault);
  cpSync(path('open'), path('vault-killed'), { recursive: true });
  await vault.close();
  rmSync(path('open'), { recursive: true });

  let answer = 'never-acceptable';
  const send = () => Promise.reject(new TransportError(answer, 'No.'));
  const client = new Marquise({ destination: DESTINATION, send, close() {} }, { origin: ORIGIN, spool: path('spool') });
  client
    .on('reject', () => {})
    .on('retry', () => {})
    .tellBatch(Batch.of(ORIGIN, REFUSED));
  await client.flush();
  answer = 'try-again';
  client.tellBatch(Batch.of(ORIGIN, POINTS));
  await client.close({ timeoutMs: 200 });

  const log = new SeriesWal(path('series-wal'));
  await log.start();
  await log.add({ keyspace: 'shop', series: 'orders', seconds: 60, value: 3 });
  await log.add({ keyspace: 'shop', series: 'orders', seconds: 7260, value: 5 });
  log.setTT('shop|orders', 7200);
  await log.stop();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await write(process.argv[2]);
