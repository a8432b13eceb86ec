import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { listSpools } from '@marquise/client';
import { programOrSkip, startInfluxd } from '@marquise/testkit';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import {
  makeCertificate,
  nextObstacle,
  openClient,
  PATIENT,
  START_NS,
  setAside,
  tellThroughRestarts,
} from './http-clients.js';
import { lastingPorts, pointsInInfluxd, sharedServer } from './line-servers.js';
import { marquise, startProgram, tempFolder } from './support/index.js';

async function ownInfluxd(context, options = {}) {
  programOrSkip('influxd', context);
  const influxd = await startInfluxd({ root: tempFolder(), ...(await lastingPorts()), ...options });
  onTestFinished(() => influxd.stop('SIGKILL'));
  return influxd;
}

test('a million points, told while influxd is down by a process that is then killed, all arrive', async (context) => {
  const influxd = await ownInfluxd(context);
  await influxd.query('CREATE DATABASE shop');
  await influxd.stop();

  const spool = tempFolder();
  const program = startProgram(`
    import { Marquise } from '@marquise/client';
    const m = new Marquise('${influxd.url}/write?db=shop', { spool: ${JSON.stringify(spool)} });
    const hosts = Array.from({ length: 100 }, (_, host) => m.series({ metric: 'load', host }));
    for (let i = 0; i < 1e6; i++) i % 1000 < 900 ? hosts[i % 100].tell(i + 0.25) : hosts[i % 100].increment();
    setTimeout(() => console.log('told'), 50);
    setInterval(() => {}, 1000);`);
  await program.printed('told');
  expect((await program.kill('SIGKILL')).signal).toBe('SIGKILL');
  expect(listSpools(spool)).toMatchObject([{ waitingPoints: 1e6 }]);

  await influxd.start();
  const drained = await marquise(['spool', 'drain', spool, '--timeout', '2m']);
  expect(drained).toMatchObject({ status: 0, stderr: expect.stringMatching(/delivered 1,?000,?000 points/) });
  expect(listSpools(spool)).toMatchObject([{ waitingPoints: 0, rejectedPoints: 0 }]);

  const expected = Array.from({ length: 100 }, () => [9000, 0, 1000]);
  for (let i = 0; i < 1e6; i++) if (i % 1000 < 900) expected[i % 100][1] += i + 0.25;
  const hosts = await influxd.query(
    'SELECT count(value), sum(value), sum(value_counter) FROM load WHERE time < now() + 1d GROUP BY host',
    'shop',
  );
  expect(hosts.sort((a, b) => a.tags.host - b.tags.host).map(({ values }) => values[0].slice(1))).toEqual(expected);
}, 600_000);

test('influxd is stopped and killed under load, and no point is lost or doubled', async (context) => {
  const influxd = await ownInfluxd(context);
  await influxd.query('CREATE DATABASE shop');
  const client = openClient(`${influxd.url}/write?db=shop`);
  const told = await tellThroughRestarts(client, influxd, ['SIGTERM', 'SIGTERM', 'SIGKILL']);
  expect(client.stats()).toMatchObject({ delivered: told, rejected: 0, dropped: 0 });
  const [{ values }] = await influxd.query('SELECT count(value), sum(value) FROM load', 'shop');
  expect(values[0].slice(1)).toEqual([told, (told * (told - 1)) / 2]);
});

test('wrong credentials keep the points, right ones deliver them over TLS, and neither is written down', async (context) => {
  const { certPath, keyPath, ca } = makeCertificate(context);
  const open = await ownInfluxd(context);
  await open.query(`CREATE DATABASE shop; CREATE USER ann WITH PASSWORD 'hush &1' WITH ALL PRIVILEGES`);
  await open.query(`CREATE USER bob WITH PASSWORD 'hush-2'`);
  await open.stop();
  const http = {
    'auth-enabled': true,
    'https-enabled': true,
    'https-certificate': certPath,
    'https-private-key': keyPath,
  };
  const locked = await ownInfluxd(context, { root: open.root, http });

  const spool = tempFolder();
  const urlFor = (user, query = '') => `https://${user}127.0.0.1:${locked.httpPort}/write?db=shop${query}`;
  const refusals = [
    [urlFor('ann:hush%20%261@'), undefined, /"tls" option/],
    [urlFor('ann:hush-wrong@'), { ca }, /answered 401.*password/],
    [urlFor('', '&u=bob&p=hush-2'), { ca }, /answered 403/],
  ];
  for (const [value, [url, tls, words]] of refusals.entries()) {
    const client = openClient(url, { spool, tls });
    client.tell(value, { metric: 'm' });
    const error = await nextObstacle(client);
    expect(error).toMatchObject({ failure: 'forbidden', message: expect.stringMatching(words) });
    const timeout = await client.flush({ timeoutMs: 1 }).catch((error) => error);
    expect(inspect([client, client.stats(), timeout], { depth: 20, showHidden: true })).not.toContain('hush');
    await client.close({ timeoutMs: 100 });
  }
  expect(listSpools(spool)).toMatchObject([{ waitingPoints: 3, rejectedPoints: 0 }]);
  for (const entry of readdirSync(spool, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    expect(path + (entry.isFile() ? readFileSync(path) : '')).not.toContain('hush');
  }

  const client = openClient(urlFor(''), { spool, tls: { ca }, username: 'ann', password: 'hush &1' });
  expect(await client.flush(PATIENT)).toEqual({ rejected: 0 });
  await locked.stop();
  const reader = await ownInfluxd(context, { root: open.root });
  expect((await pointsInInfluxd(reader, 'shop')).map(({ value }) => value)).toEqual([0, 1, 2]);
});

describe('answers', () => {
  const shared = sharedServer('influxd', (options) =>
    startInfluxd({ ...options, http: { 'max-body-size': 100_000 }, data: { 'max-values-per-tag': 1 } }),
  );
  let databases = 0;
  let database;
  beforeEach(async () => {
    database = `db${databases++}`;
    await shared.server.query(`CREATE DATABASE ${database}`);
  });
  const open = (options = {}) => openClient(`${shared.server.url}/write?db=${database}`, options);
  const stored = async () =>
    (await pointsInInfluxd(shared.server, database)).sort((a, b) => Number(a.time - b.time)).map(({ value }) => value);

  test.for([{ metric: 'm' }, { metric: 'm', field: 'idle' }])(
    'the series %j takes every kind, exactly',
    async (tags) => {
      const values = [41, 41.5, 2n ** 53n + 1n, -(2n ** 63n), 'a "b"\n\\', true, Uint8Array.of(0, 255), 42];
      const client = open();
      // The second time, the server knows the fields.
      for (let round = 0; round < 2; round++) {
        for (const value of values) client.tell(value, tags);
        client.increment(tags);
        expect(await client.flush(PATIENT)).toEqual({ rejected: 0 });
      }
      expect(await stored()).toEqual([...values, 1, ...values, 1]);
    },
  );

  test('what no line can carry is set aside with its reason, and odd tags come back', async () => {
    const client = open();
    const tags = { metric: 'm', note: 'two\nlines', path: 'C:\\' };
    for (const value of [1, Number.NaN, 2]) client.tell(value, tags);
    expect(await client.flush(PATIENT)).toEqual({ rejected: 1 });
    expect(setAside(client)).toEqual([[Number.NaN, expect.stringContaining('no NaN')]]);
    expect(await pointsInInfluxd(shared.server, database)).toMatchObject([1, 2].map((value) => ({ tags, value })));
  });

  test("another program's field type costs only the points that conflict with it, in one sweep", async () => {
    await shared.server.write(`taken value=7i ${START_NS - 1n}`, database);
    const client = open();
    let sweeps = 0;
    client.on('reject', () => sweeps++);
    for (let i = 0; i < 1000; i++) client.tell(i, START_NS + BigInt(i), { metric: i % 2 ? 'taken' : 'free' });
    expect(await client.flush(PATIENT)).toEqual({ rejected: 500 });
    expect(sweeps).toBe(1);
    const each = (make) => Array.from({ length: 500 }, (_, i) => make(2 * i));
    expect(setAside(client)).toEqual(each((even) => [even + 1, expect.stringContaining('field type conflict')]));
    expect(await stored()).toEqual([7, ...each((even) => even)]);
  });

  test('a limit on tag values costs only the points past it', async () => {
    await shared.server.write(`m,host=a value=0 ${START_NS}`, database);
    const client = open();
    for (let i = 1; i <= 200; i++) client.tell(i, START_NS + BigInt(i), { metric: 'm', host: i % 2 ? 'b' : 'a' });
    expect(await client.flush(PATIENT)).toEqual({ rejected: 100 });
    expect(await stored()).toEqual(Array.from({ length: 101 }, (_, i) => 2 * i));
  });

  test('points beyond the retention policy cost no others', async () => {
    await shared.server.query(`ALTER RETENTION POLICY autogen ON ${database} DURATION 1d SHARD DURATION 1h`);
    const client = open();
    for (const [value, time] of [START_NS, 9n, START_NS + 1n, 5n].entries()) client.tell(value, time, { metric: 'm' });
    expect(await client.flush(PATIENT)).toEqual({ rejected: 2 });
    expect(setAside(client)).toEqual([1, 3].map((value) => [value, expect.stringContaining('retention policy')]));
    expect(await stored()).toEqual([0, 2]);
  });

  test('a body that is too large is split, and only a point that is too large alone is set aside', async () => {
    const client = open({ gzip: false });
    const values = Array.from({ length: 8000 }, (_, i) => (i === 4321 ? 'x'.repeat(110_000) : i));
    for (const value of values) client.tell(value, { metric: 'm' });
    expect(await client.flush(PATIENT)).toEqual({ rejected: 1 });
    expect(setAside(client)).toEqual([[values[4321], expect.stringContaining('413')]]);
    expect(await stored()).toEqual(values.toSpliced(4321, 1));
  });

  test('points wait for a database that does not exist yet', async () => {
    database += '_later';
    const client = open();
    client.tell(1, { metric: 'm' });
    expect((await nextObstacle(client)).message).toMatch(/answered 404: database not found.*exists/);
    await shared.server.query(`CREATE DATABASE ${database}`);
    expect(await client.flush(PATIENT)).toEqual({ rejected: 0 });
    expect(await stored()).toEqual([1]);
  });

  test('a refusal that quotes a control character costs only its point', async () => {
    const metric = '\x1b[32mjobs\x1b[0m';
    await shared.server.query('CREATE DATABASE colours');
    await shared.server.write(`${metric} value="text"`, 'colours');
    const client = openClient(`${shared.server.url}/write?db=colours`);
    client.tell(1, { metric });
    client.tell(2, { metric: 'plain' });
    await client.flush(PATIENT);
    expect(setAside(client)).toEqual([[1, expect.stringContaining('field type conflict')]]);
    expect(await shared.server.query('SELECT value FROM plain', 'colours')).toMatchObject([
      { values: [[expect.anything(), 2]] },
    ]);
  });

  test.for([
    ['/write', /database is required/],
    ['/write?db=db0&rp=none', /retention policy not found/],
    ['/write?db=db0&consistency=most', /consistency/],
    ['/nowhere?db=db0', /404/],
    ['', /no path means a Marquise server/],
  ])('the wrong URL "%s" costs no point', async ([path, words]) => {
    await shared.server.query('CREATE DATABASE db0');
    const client = openClient(shared.server.url + path);
    for (const value of [1, 2, 3]) client.tell(value, { metric: 'm' });
    expect((await nextObstacle(client)).message).toMatch(words);
    expect(client.stats()).toMatchObject({ pending: 3, rejected: 0 });
  });
});
