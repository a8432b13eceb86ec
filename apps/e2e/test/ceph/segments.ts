// The layout of logs and segments, as operators use it. The package's own tests try its protocol on a simulated pool.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { clientOf } from '../support/in-process.js';
import { collect, marquise, startServer } from '../support/index.js';
import { body, ORIGIN, range, WORDS } from './cluster.js';

const PATIENT = { timeout: 300_000, interval: 50 };
const DAY_MS = 86_400_000;
const SHARD_MS = 2 ** 49 / 1e6;

async function post({ httpUrl }, lines) {
  const response = await fetch(`${httpUrl}/write?db=SHOP&precision=ms`, { method: 'POST', body: lines.join('\n') });
  expect(response.status, await response.text()).toBe(204);
}

const get = async ({ httpUrl }, path, params = {}) =>
  (await fetch(`${httpUrl}${path}?${new URLSearchParams(params)}`)).json();

export function segmentTests(pool) {
  const run = (command, ...args) => marquise([command, '--store', `rados:${pool.name}`, ...pool.flags, ...args]);

  test('a new pool gets segments, unless it is asked for the other layout or given its settings', async () => {
    for (const [options, layout] of [
      [{ layout: 'vaultaire' }, 'vaultaire'],
      [{ buckets: 5 }, 'vaultaire'],
      [{ rolloverBytes: 99 }, 'vaultaire'],
      [{}, 'segments'],
    ]) {
      await (await pool.empty()).open(options);
      expect(await pool.open()).toMatchObject({ layout, isAppendOnly: layout === 'vaultaire' });
    }
    await expect(pool.open({ layout: 'vaultaire' })).rejects.toMatchObject({ code: 'LAYOUT_MISMATCH' });
    expect((await pool.open({ buckets: 5 })).log).toEqual([expect.stringContaining('are not used')]);

    await pool.empty();
    expect(await run('compact')).toMatchObject({ status: 1, stderr: expect.stringContaining('holds no data') });
    expect(await pool.names()).toEqual([]);
    await (await pool.open({ buckets: 5 })).write(ORIGIN, body(WORDS, [1]));
    for (const [command, ...args] of [['compact'], ['verify'], ['serve', '--retention', '1d']]) {
      expect((await run(command, ...args)).stderr).toMatch(/Vaultaire's layout.*marquise migrate/);
    }
  });

  test('beside running servers, PromQL answers as on a folder, and delete, compact, verify and retention work', async () => {
    await pool.empty();
    const [writer, reader, onFolder] = await Promise.all([pool.serve(), pool.serve(), startServer()]);
    // Within one shard, whatever the date.
    const startMs = Math.ceil((Math.floor(Date.now() / SHARD_MS) - 1) * SHARD_MS);
    const lines = range(0, 1000).flatMap((step) =>
      range(0, 20).map(
        (host) =>
          `requests,host=h${host},zone=z${host % 3} value=${step * host + (step % 7)} ${startMs + 10_000 * step}`,
      ),
    );
    for (const server of [writer, onFolder])
      await post(server, [...lines, `ancient,host=old value=1 ${startMs - 60 * DAY_MS}`]);
    const times = { start: startMs / 1000, end: startMs / 1000 + 10_000, step: 60 };
    const ask = (server, query) => get(server, '/prom/SHOP/api/v1/query_range', { query, ...times });
    const expectAsOnFolder = async () => {
      for (const query of [
        'sum by (zone) (rate(requests[5m]))',
        'topk(2, quantile_over_time(0.9, requests{host=~"h1.*"}[1h]))',
      ]) {
        const expected = await ask(onFolder, query);
        expect(expected.data.result).not.toEqual([]);
        expect(await ask(reader, query)).toEqual(expected);
      }
    };
    await expectAsOnFolder();
    expect(await run('compact')).toMatchObject({ status: 0, stderr: expect.stringContaining('Compacted') });
    await expectAsOnFolder();
    let sizeBytes = 0;
    for (const name of await pool.names()) sizeBytes += (await pool.get(name)).length;
    expect(sizeBytes / lines.length).toBeLessThan(2);

    const client = clientOf(reader.httpUrl, { origin: 'SHOP' });
    const countOf = async (match) => (await collect(client.read(match))).length;
    expect(await run('delete', '--origin', 'SHOP', 'host=h1')).toMatchObject({ status: 0 });
    expect(
      await run('delete', '--origin', 'SHOP', 'host=h2', '--from', new Date(startMs + 100_000).toISOString()),
    ).toMatchObject({ status: 0 });
    expect([await client.list({ host: 'h1' }), await countOf({ host: 'h2' }), await countOf({ host: 'old' })]).toEqual([
      [],
      10,
      1,
    ]);
    await (await pool.serve({ flags: ['--retention', '30d'] })).kill('SIGTERM');
    expect([await client.list({ host: 'old' }), await countOf({ metric: 'requests' })]).toEqual([[], 18_010]);
    expect(await run('compact')).toMatchObject({ status: 0 });
    expect(await run('verify')).toMatchObject({ status: 0, stderr: expect.stringContaining('is intact: 19 series') });

    const objects = await Promise.all((await pool.names()).map(async (name) => [name, await pool.get(name)]));
    const [name, bytes] = objects.reduce(
      (a, b) => (b[1].length > a[1].length && b[0].includes('points') ? b : a),
      ['', []],
    );
    bytes[bytes.length >> 1] ^= 1;
    await pool.put(name, bytes);
    expect(await run('verify')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/points-.*host=h\d+.*checksum/),
      stderr: expect.stringContaining('--accept-loss'),
    });
    expect(await run('compact', '--accept-loss')).toMatchObject({ status: 0 });
    expect(await run('verify')).toMatchObject({ status: 0 });
    // One block is lost, which is one series here.
    expect([17_010, 18_000]).toContain(await countOf({ metric: 'requests' }));
  });
}

/** Keeps two servers on a pool busy, and checks at the end that every acknowledged point is there, once. */
export async function loadOnSegments(pool) {
  await pool.empty();
  const servers = await Promise.all(range(0, 2).map(() => pool.serve()));
  const urls = servers.map(({ httpUrl }) => httpUrl);
  const padding = '.'.repeat(100_000);
  const counts = servers.map(() => ({ rounds: 0, texts: 0 }));
  /** Only `heavy` load has the long texts that fill the logs quickly. */
  let pace = 'light';
  const load = async (count, writer) => {
    const client = clientOf([urls[writer], urls[1 - writer]], { origin: 'SHOP' }).on('retry', () => {});
    for (; pace !== 'none'; count.rounds++) {
      const time = (step) => 1_790_000_000_000_000_000n + BigInt(100 * count.rounds + step);
      // New series keep coming, so that tags are being written when the server dies.
      for (const step of range(0, 100)) client.tell(step, time(step), { writer, series: step % 10 || count.rounds });
      const texts = pace === 'heavy' ? 10 : 0;
      for (const step of range(0, texts)) client.tell(padding, time(step), { writer, metric: 'text' });
      count.texts += texts;
      await Promise.all([client.flush({ timeoutMs: 300_000 }), sleep(100)]);
    }
  };
  const loads = Promise.all(counts.map(load));
  const textOf = async (name) => String(await pool.get(name).catch(() => ''));
  const underHeavyLoad = async (isDone) => {
    pace = 'heavy';
    await Promise.race([loads, expect.poll(isDone, PATIENT).toBe(true)]);
    pace = 'light';
  };

  return {
    async nextFlush() {
      const flushed = async () => Number(/"flushed":(\d+)/.exec(await textOf('m2.SHOP.head'))?.[1] ?? 0);
      const before = await flushed();
      await underHeavyLoad(async () => (await flushed()) > before);
    },
    /** Both servers are stopped for each look at the lease, so its holder dies in the middle of a flush. */
    killFlusher: () =>
      underHeavyLoad(async () => {
        for (const { child } of servers) child.kill('SIGSTOP');
        const { pid } = JSON.parse((await textOf('m2.SHOP.flush-lease')) || '{}');
        for (const { child } of servers) child.kill(child.pid === pid ? 'SIGKILL' : 'SIGCONT');
        return pid !== undefined;
      }),
    stop() {
      pace = 'none';
    },
    async check() {
      await loads;
      const reader = clientOf((await pool.serve()).httpUrl, { origin: 'SHOP', sendTimeoutMs: 300_000 });
      for (const [writer, { rounds, texts }] of counts.entries()) {
        const numbers = [];
        let textCount = 0;
        for await (const { time, value } of reader.read({ writer })) {
          if (value === padding) textCount++;
          else numbers.push([Number(time % 10n ** 9n), value]);
        }
        expect(numbers.sort(([a], [b]) => a - b)).toEqual(range(0, 100 * rounds).map((at) => [at, at % 100]));
        expect(textCount).toBe(texts);
      }
    },
  };
}
