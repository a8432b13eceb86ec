// What `npm start` runs, as a real process.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { hostname, totalmem } from 'node:os';
import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser } from './support/browser.js';
import { collect, marquise, ROOT, serverPort, startNode, startServer, tempFolder } from './support/index.js';

const DEMO = join(ROOT, 'apps/demo-collector/bin/demo-collector.js');
const METRICS = ['cpu', 'disk', 'load', 'memory', 'network_in', 'network_out'];

const openPage = useBrowser();
const start = (args, options = {}) => startNode([DEMO, ...args.map(String)], { cwd: tempFolder(), ...options });
const read = (url, options = {}) =>
  Marquise.open(url, { spool: false, ...options }, (client) => collect(client.read({}, { kinds: ['float'] })));
const lastCount = (stdout) => Number(/(\d+) points read back\n$/.exec(stdout)[1]);

test('the printed address opens on a dashboard of this host', async (context) => {
  const demo = start(['--port', await serverPort(), '--origin', 'my_demo', '--no-web']);
  await demo.printed('Ctrl-C');
  const page = await openPage(context, /http:\S+/.exec(demo.output.stdout)[0]);
  await expect.poll(() => page.locator('#board').innerText()).toMatch(/CPU.*[\d.]+ %.*Memory used.*Network out/s);
  await page.locator('#tabs').getByText('Series').click();
  await expect.poll(() => page.locator('#charts h2').allInnerTexts()).toEqual(METRICS);
  expect(await page.locator('#scope').innerText()).toContain(hostname());
  await expect.poll(() => page.locator('.reading').first().innerText()).toMatch(/^[\d.]+ %$/);
  await expect.poll(() => page.locator('#event-list').innerText()).toContain('The demo started');
});

test('it shows real figures read back, ends cleanly at Ctrl-C or by itself, and the next run has the data', async () => {
  const data = tempFolder();
  const flags = ['--data', data, '--port', await serverPort(), '--interval', '250ms', '--no-web'];
  const demo = start(flags);
  await expect.poll(() => demo.output.stdout).toMatch(/(CPU [\d.]+ % \| Memory used [\d.]+ .B .* read back\n){2}/);
  const first = await demo.kill('SIGINT');
  expect(first).toMatchObject({ status: 0, stderr: '' });

  const points = await read(`file:${data}`);
  expect(points).toHaveLength(lastCount(first.stdout));
  expect(points.filter(({ time }) => time % 250_000_000n !== 0n)).toEqual([]);
  const memory = points.find(({ tags }) => tags.metric === 'memory');
  expect(memory.tags).toEqual({ host: hostname(), metric: 'memory', unit: 'bytes' });
  expect(memory.value).toBeGreaterThan(10e6);
  expect(memory.value).toBeLessThan(totalmem());

  const second = await start([...flags, '--seconds', 2]).ended;
  expect(second).toMatchObject({ status: 0, stderr: '' });
  expect(second.stdout).toContain(`had ${points.length} points from earlier runs`);
  expect(lastCount(second.stdout)).toBeGreaterThan(points.length);
});

test('the web shop writes its requests and its runtime to the same origin, and ends with the demo', async () => {
  const port = await serverPort();
  const demo = start(['--port', port, '--origin', 'SHOP']);
  await demo.printed('Ctrl-C');
  const names = () =>
    Marquise.open(`http://127.0.0.1:${port + 30}`, { spool: false, origin: 'SHOP' }, (client) =>
      client.tagValues('metric', { job: 'shop' }),
    );
  await expect
    .poll(names, { interval: 500 })
    .toEqual(
      expect.arrayContaining([
        'http_client_request_duration_seconds',
        'http_server_request_duration_seconds',
        'nodejs_heap_size_used_bytes',
      ]),
    );
  expect(await demo.kill('SIGINT')).toMatchObject({ status: 0, stderr: '' });
});

test('a busy port and a busy folder are named, each with its flag', async () => {
  const port = await serverPort();
  const squatter = createServer().listen(port + 30, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  expect(await start(['--port', port]).ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(new RegExp(`^Port ${port + 30} .* --port \\d+\\n$`)),
  });

  const { data } = await startServer();
  expect(await start(['--data', data, '--port', await serverPort()]).ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--data FOLDER'),
  });
});

test('an agent keeps its points while the server is away, and a later run delivers them with its tags', async () => {
  const port = await serverPort();
  const url = `http://127.0.0.1:${port + 30}`;
  const args = ['--url', url, '--origin', 'HOSTS', '--interval', '0.1', 'role=a=b', 'host=web01'];
  const options = { env: { XDG_STATE_HOME: tempFolder() } };
  const agent = start(args, options);
  await expect.poll(() => agent.output.stderr).toContain('Points are waiting.');
  const { status, stderr } = await agent.kill('SIGTERM');
  expect(status).toBe(0);
  const waiting = Number(/Delivered 0 points\. (\d+) wait in /.exec(stderr)[1]);
  const outageEnd = BigInt(Date.now()) * 1_000_000n;

  await startServer({ port });
  start(args, options);
  const delivered = () => read(url, { origin: 'HOSTS' });
  await expect.poll(async () => (await delivered()).filter(({ time }) => time <= outageEnd).length).toBe(waiting);
  const names = async () => new Set((await delivered()).map(({ tags }) => `${tags.host} ${tags.role} ${tags.metric}`));
  await expect.poll(names).toEqual(new Set(METRICS.map((metric) => `web01 a=b ${metric}`)));
  const points = await delivered();
  expect(points.filter(({ time }) => time % 100_000_000n !== 0n)).toEqual([]);
});

test('an agent gets into a guarded server with the key in MARQUISE_KEY_FILE', async () => {
  const folder = tempFolder();
  const [access, key] = [join(folder, 'access.json'), join(folder, 'web01.key')];
  await marquise(['keygen', 'web01', '--access', access, '--write', 'DEFAULT', '--out', key]);
  const { url, data } = await startServer({ flags: ['--access', access] });
  expect(await start(['--url', url], { env: { MARQUISE_KEY_FILE: access } }).ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Cannot read the keys in MARQUISE_KEY_FILE'),
  });
  start(['--url', url], { env: { MARQUISE_KEY_FILE: key } });
  await expect.poll(() => read(`file:${data}`), { interval: 500 }).not.toEqual([]);
});

test.each([
  [['--interval', '5ms'], '--interval'],
  [['--seconds', 'soon'], '--seconds'],
  [['--port', '70000'], '--port'],
  [['--disk', 'missing'], '--disk'],
  [['--url', 'nowhere'], '--url'],
  [['--url', 'file:vault', '--data', 'vault'], '--data'],
  [['role'], 'key=value'],
  [['metric=mine'], '"metric"'],
])('%j is a wrong call that names %s', async (args, name) => {
  expect(await start(args).ended).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(name) });
});
