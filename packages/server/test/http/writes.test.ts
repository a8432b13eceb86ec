// The server as InfluxDB's clients see it.
import { once } from 'node:events';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { InfluxDB as InfluxDB1 } from 'influx';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { gatedDisk } from '../support/gated-disk.js';
import { call, clientOf, serveHere } from '../support/in-process.js';
import { collect } from '../support/index.js';

const stored = (url, origin = 'shop') => collect(clientOf(url, { origin }).read());
const GZIP = { 'content-encoding': 'gzip' };

test('influx pings, creates its database and writes', async () => {
  const { url, httpUrl } = await serveHere();
  const influx = new InfluxDB1(`${httpUrl}/my_metrics`);
  expect(await influx.ping(30_000)).toMatchObject([{ online: true }]);
  await influx.createDatabase('my_metrics');
  await influx.writePoints([{ measurement: 'cpu', fields: { value: 1 }, timestamp: new Date(5000) }], {
    precision: 's',
  });
  expect(await influx.getDatabaseNames()).toEqual(['my_metrics']);
  expect(await stored(url, 'my_metrics')).toEqual([
    { tags: { metric: 'cpu' }, time: 5_000_000_000n, kind: 'float', value: 1 },
  ]);
  await expect(influx.query('SELECT * FROM cpu')).rejects.toThrow('/api/query');
});

test('seconds that are taken as nanoseconds are stored, and the log has the remedy', async () => {
  const { httpUrl, log } = await serveHere();
  await call(httpUrl, '/write?db=shop', { body: 'a value=1 1700000000000000000\nb value=1 5' });
  expect(log.join()).not.toContain('1970');
  expect((await call(httpUrl, '/write?db=shop', { body: 'a value=1 1700000000' })).status).toBe(204);
  expect(log.join()).toContain('add precision=s to');
});

test('a partial write counts its bad lines as dropped', async () => {
  const { httpUrl } = await serveHere();
  const { json } = await call(httpUrl, '/write?db=shop', { body: 'a value=1 1\nbad\nworse' });
  expect(json.error).toMatch(/^partial write: .* dropped=2$/s);
});

test('every precision, and the present for a line with no time', async () => {
  const { url, httpUrl } = await serveHere();
  const units = {
    n: 1n,
    ns: 1n,
    u: 1000n,
    us: 1000n,
    ms: 10n ** 6n,
    s: 10n ** 9n,
    m: 60n * 10n ** 9n,
    h: 3600n * 10n ** 9n,
  };
  for (const unit of Object.keys(units)) {
    expect((await call(httpUrl, `/write?db=shop&precision=${unit}`, { body: `${unit} value=1 7` })).status).toBe(204);
  }
  expect(Object.fromEntries((await stored(url)).map(({ tags, time }) => [tags.metric, time / 7n]))).toEqual(units);
  await call(httpUrl, '/api/v2/write?bucket=now/autogen', { body: 'cpu value=1' });
  expect(Math.abs(Number((await stored(url, 'now'))[0].time / 10n ** 6n) - Date.now())).toBeLessThan(600_000);
  expect((await call(httpUrl, '/write?db=shop&precision=days', { body: '' })).json.code).toBe('BAD_PRECISION');
});

test('bad lines are named, and the good ones are stored', async () => {
  const { url, httpUrl, server } = await serveHere();
  const { status, json } = await call(httpUrl, '/write?db=shop', {
    body: 'a value=1 1\nb value= 2\nc,__proto__=x value=3 3\n',
  });
  expect([status, json.error]).toEqual([
    400,
    expect.stringMatching(/^partial write: unable to parse 1 of the lines: .*2/),
  ]);
  expect((await stored(url)).map(({ tags }) => Object.entries(tags).flat().join())).toEqual([
    '__proto__,x,metric,c',
    'metric,a',
  ]);
  expect(server.stats()).toMatchObject({ points: 2, malformed: 1 });
});

test('a body that is cut short stores nothing', async () => {
  const { url, httpUrl, server } = await serveHere();
  const socket = connect(Number(new URL(httpUrl).port), '127.0.0.1').on('error', () => {});
  socket.write('POST /write?db=shop HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\na value=1 1\n');
  await expect.poll(() => server.stats().requests.http).toBe(1);
  await once(socket.end().resume(), 'close');
  const body = gzipSync('a value=1 1\n').subarray(0, -4);
  expect((await call(httpUrl, '/write?db=shop', { body, headers: GZIP })).json.code).toBe('BAD_GZIP');
  expect(await stored(url)).toEqual([]);
});

test('a write is acknowledged only after its fsync', async () => {
  const { gate, disk } = gatedDisk();
  const { httpUrl } = await serveHere({}, { disk });
  onTestFinished(() => gate.open());
  await call(httpUrl, '/write?db=shop', { body: 'a value=1 1' });
  gate.shut();
  let status;
  const written = call(httpUrl, '/write?db=shop', { body: 'a value=2 2' }).then((answer) => {
    status = answer.status;
  });
  await expect.poll(() => gate.syncs).toBeGreaterThan(0);
  // A round trip, which an early acknowledgement would have come before.
  await call(httpUrl, '/ping');
  expect(status).toBeUndefined();
  gate.open();
  await written;
  expect(status).toBe(204);
});

test('a write is not acknowledged if the disk fails it', async () => {
  const { httpUrl, vault } = await serveHere();
  vi.spyOn(vault.store, 'write').mockRejectedValueOnce(Object.assign(new Error('no space'), { code: 'ENOSPC' }));
  expect(await call(httpUrl, '/write?db=shop', { body: 'a value=1' })).toMatchObject({
    status: 507,
    headers: { 'retry-after': '5' },
  });
  expect((await call(httpUrl, '/write?db=shop', { body: 'a value=1' })).status).toBe(204);
});

test("/metrics counts in Prometheus's format, and /health passes", async () => {
  const { httpUrl } = await serveHere({}, { origins: ['shop'] });
  await call(httpUrl, '/write?db=shop', { body: 'a value=1,b=2' });
  expect((await call(httpUrl, '/write?db=other', { body: 'a value=1' })).status).toBe(404);
  const lines = (await call(httpUrl, '/metrics')).text.trimEnd().split('\n');
  expect(lines).toEqual(
    expect.arrayContaining([
      'marquise_points_stored_total 2',
      'marquise_series 2',
      'marquise_request_errors_total{reason="refused"} 1',
    ]),
  );
  for (const line of lines) expect(line).toMatch(/^(# (HELP|TYPE) \w+ .+|\w+(\{\w+="\w+"\})? [\d.e+]+)$/);
  expect((await call(httpUrl, '/health')).json.status).toBe('pass');
});

describe('limits', () => {
  const lines = (count) => 'a value=1 1\n'.repeat(count);

  test.each([
    ['messageBytes', { body: lines(100) }],
    ['messageBytes', { body: lines(100), headers: { 'transfer-encoding': 'chunked' } }],
    ['inflatedBytes', { body: gzipSync(lines(100)), headers: GZIP }],
    ['queueBytes', { body: lines(100) }],
  ])('a body past %s is a 413, and stores nothing', async (limit, request) => {
    const { url, httpUrl } = await serveHere({ limits: { [limit]: 1000 } });
    expect(await call(httpUrl, '/write?db=shop', request)).toMatchObject({
      status: 413,
      text: expect.stringContaining(limit),
    });
    expect(await stored(url)).toEqual([]);
    expect((await call(httpUrl, '/write?db=shop', { body: lines(2) })).status).toBe(204);
  });

  test.each([
    ['valueBytes', 50, `b value="${'x'.repeat(51)}" 1`],
    ['tagBytes', 50, `b,t=${'x'.repeat(51)} value=1 1`],
    ['tagsPerSeries', 2, 'b,t=1,u=2 value=1 1'],
    ['seriesPerOrigin', 1, 'b value=1 1'],
  ])('a point past %s costs only itself', async (limit, value, line) => {
    const { url, httpUrl } = await serveHere({}, { limits: { [limit]: value } });
    const { status, json } = await call(httpUrl, '/write?db=shop', { body: `a value=1 1\n${line}` });
    expect([status, json.error]).toEqual([400, expect.stringMatching(`^partial write: .*${limit}.* dropped=1$`)]);
    expect((await stored(url)).map(({ tags }) => tags.metric)).toEqual(['a']);
  });

  test('so does a line past lineBytes', async () => {
    const { url, httpUrl } = await serveHere({ limits: { lineBytes: 50 } });
    expect((await call(httpUrl, '/write?db=shop', { body: `b,t=${'x'.repeat(99)} value=1\na value=1` })).status).toBe(
      400,
    );
    expect((await stored(url)).map(({ tags }) => tags.metric)).toEqual(['a']);
  });

  test('an origin too many is forbidden, so that clients keep their points', async () => {
    const { httpUrl } = await serveHere({}, { limits: { origins: 1 } });
    expect((await call(httpUrl, '/write?db=one', { body: lines(1) })).status).toBe(204);
    expect((await call(httpUrl, '/write?db=two', { body: lines(1) })).status).toBe(403);
  });

  test('a requestMs too long for a timer does not time requests out', async () => {
    const { httpUrl } = await serveHere({ limits: { requestMs: 2 ** 40 } });
    expect((await call(httpUrl, '/write?db=shop', { body: lines(1) })).status).toBe(204);
  });

  test('a caller that never reads the end of its answer loses its connection', async () => {
    const { httpUrl, vault } = await serveHere({ limits: { requestMs: 200, connections: 1 } });
    // More than the buffers of a socket take.
    vi.spyOn(vault, 'origins').mockResolvedValue(['x'.repeat(2 ** 24)]);
    const socket = connect(Number(new URL(httpUrl).port), '127.0.0.1').on('error', () => {});
    socket.write('GET /api/origins HTTP/1.1\r\nHost: localhost\r\n\r\n');
    await once(socket, 'readable');
    await expect.poll(() => call(httpUrl, '/ping')).toMatchObject({ status: 204 });
    socket.destroy();
  });

  test('a connection too many is dropped and logged', async () => {
    const { httpUrl, log } = await serveHere({ limits: { connections: 1 } });
    const socket = connect(Number(new URL(httpUrl).port), '127.0.0.1');
    socket.write('GET /ping HTTP/1.1\r\nHost: localhost\r\n\r\n');
    await once(socket, 'data');
    await expect(call(httpUrl, '/ping')).rejects.toThrow();
    expect(log.join()).toContain('connections');
    socket.destroy();
  });
});
