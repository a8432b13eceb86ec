import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { conformanceChecks, startInfluxd, startVictoriaMetrics } from '@marquise/testkit';
import { HttpTransport } from '@marquise/transport-http';
import { ZmqTransport } from '@marquise/transport-zmq';
import { FileTransport } from '@marquise/vault';
import { afterAll, describe, test } from 'vitest';
import { pointsInInfluxd, pointsInVictoriaMetrics, sharedServer } from './line-servers.js';
import { startServer } from './support/index.js';

function conforms(subject) {
  for (const { name, run } of conformanceChecks(subject)) test(name, run);
}

describe('file:', () => {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  conforms({ open: () => new FileTransport(folder), refusesNothing: true });
});

// A server lives as long as the test that starts it, so one test runs all checks.
test.for([
  ['tcp://', ({ url }) => new ZmqTransport(url)],
  ['http:// to a Marquise server', ({ httpUrl }) => new HttpTransport(httpUrl)],
])('%s', async ([, open], { expect }) => {
  let server = await startServer();
  const outage = {
    begin: () => server.kill(),
    async end() {
      server = await startServer({ data: server.data, port: server.port });
    },
  };
  for (const { name, run } of conformanceChecks({ open: () => open(server), outage, refusesNothing: true })) {
    await expect(run(), name).resolves.toBeUndefined();
  }
});

describe('InfluxDB 1', () => {
  const shared = sharedServer('influxd', async (options) => {
    const influxd = await startInfluxd(options);
    await influxd.query('CREATE DATABASE shop');
    return influxd;
  });
  conforms({
    open: () => new HttpTransport(`${shared.server.url}/write?db=shop&u=ann&p=open-sesame`),
    received: (_origin, match) => pointsInInfluxd(shared.server, 'shop', match),
    outage: { begin: () => shared.server.stop('SIGKILL'), end: () => shared.server.start() },
    secrets: ['open-sesame'],
    ignoresOrigin: true,
  });
});

describe('VictoriaMetrics', () => {
  const shared = sharedServer('victoria-metrics', startVictoriaMetrics);
  const rounded = (point) => ({ ...point, kind: 'float', value: Number(Number(point.value).toPrecision(11)) + 0 });
  conforms({
    open: () => new HttpTransport(`${shared.server.url}/write`),
    received: async (_origin, match) => (await pointsInVictoriaMetrics(shared.server, match)).map(rounded),
    outage: { begin: () => shared.server.stop(), end: () => shared.server.start() },
    kinds: ['float', 'int', 'uint', 'bool', 'counter'],
    asStored(point) {
      // It drops the far future in silence, and rounds a series to the scale of its largest value.
      if (point.time === 2n ** 63n - 2n) return undefined;
      const size = Math.abs(Number(point.value));
      if (Number.isFinite(size) && size !== 0 && (size > 1e9 || size < 1e-9)) return undefined;
      return { ...rounded(point), time: point.time - (point.time % 1_000_000n) };
    },
    keepsRepeats: true,
    ignoresOrigin: true,
    visibleWithinMs: 30_000,
  });
});
