// The whole soak: MARQUISE_SOAK_SECONDS=300 npm test -- soak
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { call, clientOf } from '../support/in-process.js';
import { startNode, startServer } from '../support/index.js';

const IS_LONG = process.env.MARQUISE_SOAK_SECONDS !== undefined;
const SECONDS = Number(process.env.MARQUISE_SOAK_SECONDS ?? 5);
const [PROCESSES, CLIENTS_EACH, KILL_EVERY_MS] = IS_LONG ? [10, 20, 3000] : [2, 10, 1000];
const CLIENTS = fileURLToPath(new URL('clients.js', import.meta.url));

test('slow, senseless and killed clients cost no acknowledged point', { timeout: (SECONDS + 300) * 1000 }, async () => {
  const server = await startServer();
  const started = [];
  const start = async () => {
    const clients = startNode([CLIENTS, ...[server.port, started.length + 1, CLIENTS_EACH, SECONDS].map(String)]);
    started.push(clients);
    await clients.printed('\n');
    return clients;
  };
  const metric = async (name) =>
    Number((await call(server.httpUrl, '/metrics')).text.split(`\n${name} `)[1].split('\n')[0]);

  const running = await Promise.all(Array.from({ length: PROCESSES }, start));
  const megabytes = [];
  for (let round = 0, end = performance.now() + SECONDS * 1000; performance.now() < end; round++) {
    await sleep(KILL_EVERY_MS);
    megabytes.push(Math.round((await metric('process_resident_memory_bytes')) / 1e6));
    // The first process is spared, so that some connections last throughout.
    const victim = 1 + (round % (PROCESSES - 1));
    await running[victim].kill();
    running[victim] = await start();
  }
  await expect.poll(() => metric('marquise_request_errors_total{reason="malformed"}')).toBeGreaterThan(0);
  const ends = await Promise.all(started.map(({ kill }) => kill()));
  expect(ends.filter(({ signal }) => signal !== 'SIGKILL').map(({ stderr }) => stderr)).toEqual([]);
  expect(await metric('marquise_request_errors_total{reason="failed"}')).toBe(0);
  await server.kill();

  const acknowledged = new Map(
    ends.flatMap(({ stdout }) =>
      stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => line.split(' ')),
    ),
  );
  const present = new Map();
  for await (const { tags, values } of clientOf((await startServer({ data: server.data })).httpUrl, {
    origin: 'SOAK',
  }).readColumns()) {
    const before = present.get(tags.name) ?? 0;
    expect(
      values.every((value, at) => value === before + at + 1),
      `the points of ${tags.name}`,
    ).toBe(true);
    present.set(tags.name, before + values.length);
  }
  expect(present.has(undefined)).toBe(false);
  expect([...acknowledged].filter(([name, count]) => !(present.get(name) >= Number(count)))).toEqual([]);
  expect(acknowledged.size).toBeGreaterThanOrEqual(started.length);

  if (!IS_LONG) return;
  const fifths = [0, 1, 2, 3, 4].map((fifth) =>
    Math.max(...megabytes.slice((fifth * megabytes.length) / 5, ((fifth + 1) * megabytes.length) / 5)),
  );
  const points = [...acknowledged.values()].reduce((sum, count) => sum + Number(count), 0);
  console.log(
    `${points} points acknowledged, ${started.length - PROCESSES} kills, peak MB by fifth: ${fifths.join(', ')}`,
  );
  expect(fifths[4]).toBeLessThan(1.25 * Math.max(fifths[1], fifths[2]));
});
