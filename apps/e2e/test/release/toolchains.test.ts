// The packed packages under the tools that apps are built and tested with.
import { cpSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { blocksOf } from '../guides/guide.js';
import { ROOT, serverPort, startNode, startServer, tempFolder } from '../support/index.js';
import { closureOf, install, manifestOf, PACKAGES, pack, run } from './packed.js';

vi.setConfig({ hookTimeout: 900_000 });
const IS_WANTED = Boolean(process.env.CI);
beforeEach(({ skip }) => skip(!IS_WANTED, 'installing needs the npm registry; set CI=true'));

const TOOLS = [
  'esbuild@0.28.2',
  '@vercel/ncc@0.38.4',
  'jest@30.2.0',
  'typescript@5.9.3',
  '@types/node@20.19.43',
  'publint@0.3.25',
  '@arethetypeswrong/cli@0.18.5',
];

let home;
let tarballOf;
/** Every package, and the tools. */
let full;
/** The client and transport-http, so that the other optional peers are absent. */
let light;

beforeAll(async () => {
  if (!IS_WANTED) return;
  home = mkdtempSync(join(tmpdir(), 'marquise-'));
  tarballOf = pack(home);
  full = await install(join(home, 'full'), [...[...PACKAGES, 'cli'].map(tarballOf), ...TOOLS]);
  light = await install(join(home, 'light'), ['client', 'transport-http'].flatMap(closureOf).map(tarballOf));
  for (const folder of [full, light]) cpSync(join(import.meta.dirname, 'app'), folder, { recursive: true });
});
afterAll(() => home && rmSync(home, { recursive: true }));

const tool = (cwd, name, ...args) => run(cwd, join(full, 'node_modules/.bin', name), ...args);
const node = (cwd, args, env = {}) => startNode(args, { cwd, env: { NODE_PATH: '', NODE_OPTIONS: '', ...env } }).ended;

/** One run of the job is killed with a point in its spool, and the next delivers it. Returns the slots that they used. */
async function survivesKill(cwd, killed, { next = killed, spool = tempFolder() } = {}) {
  const { httpUrl } = await startServer();
  const first = await node(cwd, [...killed, httpUrl, spool, '42']);
  expect(first).toMatchObject({ signal: 'SIGKILL', stdout: '', stderr: '' });
  expect(await node(cwd, [...next, httpUrl, spool])).toMatchObject({ status: 0, stdout: '42\n', stderr: '' });
  return readdirSync(join(spool, readdirSync(spool)[0])).filter((name) => /-\d+$/.test(name));
}

test.each([
  ['esm', 'mjs', 'light'],
  ['cjs', 'cjs', 'light'],
  ['esm', 'mjs', 'full'],
])('an esbuild bundle (%s, .%s) of the %s install spools far from node_modules', async (format, ending, which) => {
  const far = tempFolder();
  const flags = ['--bundle', '--platform=node', `--format=${format}`, `--outfile=${far}/job.${ending}`];
  await tool({ light, full }[which], 'esbuild', 'job.mjs', ...flags);
  expect(await survivesKill(far, [`job.${ending}`])).toContain('claimed-0');

  const { stdout } = await node(far, [`job.${ending}`, `tcp://127.0.0.1:${await serverPort()}`, 'spool']);
  expect(stdout).toMatch(which === 'light' ? /npm run pack -- transport-zmq/ : /out of any bundle/);
});

test.each([...PACKAGES, 'cli', 'demo-collector'])('publint finds nothing to warn of in %s', async (name) => {
  expect(await tool(full, 'publint', 'run', '--strict', '--level=warning', tarballOf(name))).toContain('All good');
});

test.each(PACKAGES)('the types of %s resolve under each module setting that it is built for', async (name) => {
  const hasCommonjs = manifestOf(join(ROOT, 'packages', name)).exports['.'].require;
  // The exit status is the verdict.
  const report = await tool(full, 'attw', '--profile', hasCommonjs ? 'strict' : 'esm-only', tarballOf(name));
  expect(report).toMatch(/node16 \(from ESM\).*\(ESM\)/);
});

test("the serverless guide's bundle delivers far from node_modules", async () => {
  const blocks = blocksOf('bundlers-tests-serverless');
  const blockFrom = (start) => blocks.find((block) => block.startsWith(start));
  for (const name of ['checkout.mjs', 'handler.mjs']) writeFileSync(join(light, name), blockFrom(`// ${name}`));
  const [, ...command] = blockFrom('npx esbuild').trim().split(' ');
  await tool(light, ...command);
  const far = tempFolder();
  cpSync(join(light, 'out'), far, { recursive: true });

  const { httpUrl } = await startServer();
  const program = "import { handler } from './handler.mjs'; await handler({ total: 42.5 })";
  const invokeAndRead = async () => {
    await node(far, ['--input-type=module', '--eval', program], { MARQUISE_URL: httpUrl });
    return (await fetch(`${httpUrl}/api/query?origin=DEFAULT&tag.metric=order_value`)).text();
  };
  // A busy machine can make one flush miss its deadline.
  await expect.poll(invokeAndRead).toContain('42.5');
});

test('an ncc bundle spools far from node_modules', async () => {
  const far = tempFolder();
  await tool(light, 'ncc', 'build', 'job.mjs', '--no-cache', '--out', far);
  // The bundle must not find its way back to where it was built.
  renameSync(light, `${light}-gone`);
  onTestFinished(() => renameSync(`${light}-gone`, light));
  expect(await survivesKill(far, ['index.mjs'])).toContain('claimed-0');
});

test('spools under the permission model, with no addons and no child processes', async () => {
  const spool = tempFolder();
  const known = (flag) => process.allowedNodeEnvironmentFlags.has(flag);
  const flags = [
    known('--permission') ? '--permission' : '--experimental-permission',
    ...['--allow-net'].filter(known),
    ...[light, spool].map((folder) => `--allow-fs-read=${folder}`),
    `--allow-fs-write=${spool}`,
    '--disable-warning=ExperimentalWarning',
  ];
  expect(await survivesKill(light, [...flags, 'job.mjs'], { spool })).toContain('claimed-0');
});

test.each([
  ['with', 'without', [], ['--no-addons']],
  ['without', 'with', ['--no-addons'], []],
])('what a process %s addons leaves is sent by one %s them', async (_, __, killed, next) => {
  const slots = await survivesKill(light, [...killed, 'job.mjs'], { next: [...next, 'job.mjs'] });
  expect(slots).toEqual(['claimed-0', 'slot-0']);
});

test.each([
  ['commonjs', () => join(full, 'node_modules/.bin/tsc')],
  ['node16', () => join(ROOT, 'node_modules/.bin/tsc')],
])('TypeScript compiles a strict program with module: %s', async (module, compiler) => {
  const flags = ['--strict', '--module', module, '--target', 'es2022', '--lib', 'es2022', '--types', 'node'];
  await run(full, compiler(), ...flags, '--outDir', module, 'typed.ts');
  // As on a Node that cannot require an ES module.
  const { stdout, stderr } = await node(full, ['--no-experimental-require-module', `${module}/typed.js`]);
  expect(stdout, stderr).toBe('42 HttpTransport TransportError function\n');
});

test("Jest's default configuration loads the packages, and its fake timers do not stop them", async () => {
  const { url, httpUrl } = await startServer();
  const names = PACKAGES.map((name) => manifestOf(join(ROOT, 'packages', name)))
    .filter(({ exports }) => exports['.'].require)
    .map(({ name }) => name);
  expect(names).toEqual(
    expect.arrayContaining(['@marquise/instruments', '@marquise/promql', '@marquise/transport-prometheus']),
  );
  const env = { SERVER_URL: httpUrl, SERVER_TCP_URL: url, PACKAGES: names.join() };
  const { status, stderr } = await node(full, ['node_modules/jest/bin/jest.js'], env);
  expect(stderr).toMatch(/Tests: +5 passed, 5 total/);
  expect(status).toBe(0);
});

test.each([
  [[], true],
  [['--no-experimental-require-module'], false],
])('require and import share the transports and the classes, with the flags %j', async (flags, isOneCopy) => {
  const { stdout, stderr } = await node(light, [...flags, 'copies.mjs']);
  expect(JSON.parse(stdout || '{}'), stderr).toEqual({ isOneCopy, values: [42], isA: [true, true, false, false] });
});

test('with no zeromq, tcp:// says what to install, and the server runs with HTTP alone', async () => {
  const zeromq = join(full, 'node_modules/zeromq');
  renameSync(zeromq, `${zeromq}-gone`);
  onTestFinished(() => renameSync(`${zeromq}-gone`, zeromq));
  const port = await serverPort();
  const url = `http://127.0.0.1:${port + 30}`;
  const args = ['node_modules/.bin/marquise', 'serve', '--data', tempFolder(), '--port', String(port)];
  const server = startNode(args, { cwd: full, env: { NODE_PATH: '' } });
  await server.printed(`ready: ${url}, data`);
  const spool = tempFolder();
  await node(full, ['job.mjs', url, spool, '42']);
  expect((await node(full, ['job.mjs', url, spool])).stdout).toBe('42\n');
  expect((await node(full, ['job.mjs', `tcp://127.0.0.1:${port}`, spool])).stdout).toMatch(/npm install zeromq/);
  const { status, stderr } = await server.kill('SIGTERM');
  expect(stderr).toMatch(/HTTP alone.*npm install zeromq/);
  expect(status).toBe(0);
});
