// `marquise serve` and `marquise keygen`, as HTTP clients see them.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InfluxDB as InfluxDB2, Point } from '@influxdata/influxdb-client';
import { programOrSkip } from '@marquise/testkit';
import { expect, test } from 'vitest';
import { call, clientOf } from './support/in-process.js';
import { collect, marquise, serverPort, startServer, tempFolder } from './support/index.js';

const T = 1_790_000_000_000_000_001n;
const body = 'cpu value=1 1';
const stored = (url) => collect(clientOf(url, { origin: 'shop' }).read());

test('@influxdata/influxdb-client writes every type, gzipped, and kill -9 loses none', async () => {
  const first = await startServer();
  const api = new InfluxDB2({ url: first.httpUrl, token: 'any' }).getWriteApi('org', 'shop', 'ns', {
    gzipThreshold: 0,
    maxRetries: 0,
  });
  const point = new Point('cpu').tag('host', 'a b').timestamp(String(T));
  api.writePoint(
    point
      .floatField('value', 41.5)
      .intField('n', 7)
      .uintField('u', 8)
      .booleanField('up', true)
      .stringField('s', 'é "x"'),
  );
  await api.close();
  await first.kill();

  const tags = { metric: 'cpu', host: 'a b' };
  expect(await stored((await startServer({ data: first.data })).url)).toEqual([
    { tags: { ...tags, field: 'n' }, time: T, kind: 'int', value: 7n },
    { tags: { ...tags, field: 's' }, time: T, kind: 'text', value: 'é "x"' },
    { tags: { ...tags, field: 'u' }, time: T, kind: 'uint', value: 8n },
    { tags: { ...tags, field: 'up' }, time: T, kind: 'bool', value: true },
    { tags, time: T, kind: 'float', value: 41.5 },
  ]);
});

test('serve refuses to listen beyond loopback', async () => {
  const env = { NODE_OPTIONS: `--import=${new URL('./support/no-listening.mjs', import.meta.url)}` };
  const port = String(await serverPort());
  const serve = (host) => marquise(['serve', '--data', tempFolder(), '--host', host, '--port', port], { env });
  // Loopback comes first, to end the test if the server has found another way to bind.
  expect((await serve('127.0.0.1')).stderr).toContain('may not listen');
  const { status, stderr } = await serve('0.0.0.0');
  expect([status, stderr]).toEqual([2, expect.stringContaining('--insecure')]);
});

test('keygen, TLS and a reload on SIGHUP', async (context) => {
  const openssl = programOrSkip('openssl', context);
  const folder = tempFolder();
  const [file, cert, key] = ['access.json', 'cert.pem', 'key.pem'].map((name) => join(folder, name));
  const certify = () => {
    const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
    const newKey = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'];
    execFileSync(openssl, ['req', '-x509', ...newKey, ...subject, '-keyout', key, '-out', cert], { stdio: 'pipe' });
    return readFileSync(cert);
  };
  const keygen = async (name) =>
    (await marquise(['keygen', name, '--access', file, '--write', 'SHOP', '--token'])).stdout.trim();
  let ca = certify();
  const first = await keygen('first');
  expect(readFileSync(file, 'utf8')).not.toContain(first);
  for (const name of readdirSync(folder).filter((name) => !name.endsWith('.pem')))
    expect(statSync(join(folder, name)).mode & 0o077).toBe(0);

  const server = await startServer({ flags: ['--access', file, '--tls-cert', cert, '--tls-key', key] });
  const write = async (token) =>
    (
      await call(server.httpUrl.replace('http', 'https'), '/write?db=SHOP', {
        body,
        ca,
        headers: { authorization: `Token ${token}` },
      })
    ).status;
  const hangUp = async (words) => {
    server.child.kill('SIGHUP');
    await expect.poll(() => server.output.stderr).toContain(words);
  };
  expect(await write(first)).toBe(204);

  writeFileSync(file, `{ "oops": ${first}`);
  await hangUp('The reload failed');
  expect(await write(first)).toBe(204);

  writeFileSync(file, '{ "version": 1, "clients": [] }');
  const second = await keygen('second');
  ca = certify();
  await hangUp('Reloaded');
  expect([await write(first), await write(second)]).toEqual([401, 204]);
  expect(JSON.stringify(server.output)).not.toContain('mq_');
});
