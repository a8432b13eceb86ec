// Installs as a stranger would: with plain npm, outside the checkout. The installs from git take its last commit.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { jsonLines, ROOT, serverPort, startNode, tempFolder } from '../support/index.js';
import { closureOf, env, install, manifestOf, PACKAGES, PNPM, pack, run } from './packed.js';

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });
const IS_WANTED = Boolean(process.env.CI);
beforeEach(({ skip }) => skip(!IS_WANTED, 'installing needs the npm registry and some minutes; set CI=true'));

const GIT_URL = `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`;
const TSC = join(ROOT, 'node_modules/.bin/tsc');

const project = (...specifiers) => install(tempFolder(), specifiers, { type: 'module' });

async function runMainJob(bin) {
  const cwd = tempFolder();
  const port = await serverPort();
  const server = startNode([bin, 'serve', '--data', 'served', '--port', String(port)], { cwd });
  await server.printed('ready');
  for (const [value, url] of [
    `tcp://127.0.0.1:${port}`,
    `http://127.0.0.1:${port + 30}`,
    'file:./embedded',
  ].entries()) {
    const cli = (...args) => startNode([bin, ...args, `n=${value}`, '--url', url], { cwd }).ended;
    expect(await cli('tell', String(value))).toMatchObject({ status: 0, stderr: '' });
    expect(jsonLines((await cli('read', '--format', 'jsonl')).stdout)).toMatchObject([{ value }]);
  }
  const page = `http://127.0.0.1:${port + 30}/`;
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(page)).text());
  expect((await (await fetch(new URL(script, page))).text()).length).toBeGreaterThan(10_000);
  expect((await server.kill('SIGTERM')).status).toBe(0);
}

/** Compiles a strict program against every package, and runs it. Then does the same job through `require`. */
async function runAsLibrary(folder, client, others) {
  const imports = others.map((specifier, index) => `export * as m${index} from '${specifier}';`).join('\n');
  writeFileSync(
    join(folder, 'main.ts'),
    `${imports}
    import { Marquise, type Point } from '${client}';
    const points: Point[] = await Marquise.open('file:./metrics', async (marquise) => {
      marquise.tell(42, { metric: 'answer' });
      // @ts-expect-error
      void (() => marquise.tell(42, 1790000000));
      await marquise.flush();
      return marquise.latest();
    });
    console.log(points[0]?.value);`,
  );
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  await run(
    folder,
    TSC,
    '--strict',
    '--noUncheckedIndexedAccess',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    ...types,
    'main.ts',
  );
  expect(await run(folder, process.execPath, 'main.js')).toBe('42\n');
  if (!process.features.require_module) return;
  const required = `${others.map((name) => `require('${name}');`).join('')}
    require('${client}').Marquise.open('file:./metrics', async (m) => console.log((await m.latest())[0].value));`;
  expect(await run(folder, process.execPath, '--input-type=commonjs', '--eval', required)).toBe('42\n');
}

describe('the packed tarballs', () => {
  let tarballs;
  let tarballOf;
  beforeAll(() => {
    if (!IS_WANTED) return;
    tarballs = mkdtempSync(join(tmpdir(), 'marquise-'));
    tarballOf = pack(tarballs);
  });
  afterAll(() => tarballs && rmSync(tarballs, { recursive: true }));

  const withOnly = (...names) => project(...[...new Set(names.flatMap(closureOf))].map(tarballOf));

  test('run the main job, as a command and as a library', async () => {
    const folder = await project(...[...PACKAGES, 'cli'].map(tarballOf));
    await runMainJob(join(folder, 'node_modules/.bin/marquise'));
    await runAsLibrary(
      folder,
      '@marquise/client',
      PACKAGES.map((name) => `@marquise/${name}`),
    );

    const ours = join(folder, 'node_modules/@marquise');
    const links = readdirSync(ours, { recursive: true })
      .filter((page) => page.endsWith('.md') && !page.includes('node_modules'))
      .flatMap((page) =>
        [...readFileSync(join(ours, page), 'utf8').matchAll(/\]\(([\w./-]+)[#)]/g)].map(([, path]) =>
          join(page, '..', path),
        ),
      );
    expect(links).toContain('client/manual/docs/client.md');
    expect(links.filter((path) => !existsSync(join(ours, path)))).toEqual([]);
  });

  // `types` is joined into a few files, and `codec` is compiled file by file.
  test.each([
    ['types', "makeOrigin('')"],
    ['codec', 'decodeBlock(new Uint8Array(0))'],
  ])('a stack trace from %s names the TypeScript line that threw', async (name, call) => {
    const program = `import * as library from '@marquise/${name}';
      try { library.${call}; } catch (error) { console.log(error.stack); }`;
    const flags = ['--enable-source-maps', '--input-type=module', '--eval', program];
    const stack = await run(await withOnly(name), process.execPath, ...flags);
    const [, path, line] = /([^\s(]+\/src\/\S+\.ts):(\d+):\d+/.exec(stack);
    expect(readFileSync(path, 'utf8').split('\n')[line - 1]).toMatch(/new \w*Error\(/);
  });

  test('run it when installed globally', async () => {
    const prefix = tempFolder();
    await run(
      prefix,
      'npm',
      'install',
      '-g',
      '--prefix',
      prefix,
      '--no-audit',
      '--prefer-offline',
      ...[...PACKAGES, 'cli'].map(tarballOf),
    );
    await runMainJob(join(prefix, 'bin/marquise'));
  });

  test.each(PACKAGES)("%s runs its README's first example with only what that imports", async (name) => {
    const [, example] = /^```js\n([\s\S]*?)^```$/m.exec(
      readFileSync(join(ROOT, 'packages', name, 'README.md'), 'utf8'),
    );
    const alone = await withOnly(name);
    // Each file is loaded, since some are otherwise loaded only on first use.
    const dist = join(alone, 'node_modules/@marquise', name, 'dist');
    const declared = Object.keys({
      ...manifestOf(join(dist, '..')).dependencies,
      ...manifestOf(join(dist, '..')).peerDependencies,
    });
    const code = readdirSync(dist, { recursive: true })
      .filter((file) => file.endsWith('.js'))
      .map((file) => readFileSync(join(dist, file), 'utf8').replace(/^\s*(\/\/|\/?\*).*$/gm, ''));
    const imported = [
      ...code
        .join('\n')
        .matchAll(
          /(?:^(?:import|export) .*from |\bimport\(|require\(|import\.meta\.url\)\()['"](?!node:|[.#])((?:@[\w-]+\/)?[\w-]+)/gm,
        ),
    ].map(([, dependency]) => dependency);
    expect(imported.filter((dependency) => !declared.includes(dependency))).toEqual([]);
    await run(alone, process.execPath, '--input-type=module', '--eval', `import '@marquise/${name}';`);

    const named = [...example.matchAll(/@marquise\/([\w-]+)/g)].map(([, other]) => other);
    // The client loads the package for its URL.
    const loaded = example.includes("'file:") ? ['vault'] : example.includes('server.url') ? ['transport-zmq'] : [];
    if (example.includes("'memory:") && /\.query(Range)?\(/.test(example)) loaded.push('promql');
    const others = [...named, ...loaded].filter((other) => !closureOf(name).includes(other));
    const folder = others.length > 0 ? await withOnly(name, ...others) : alone;
    // The manual's own test may be using the example's port.
    writeFileSync(join(folder, 'example.js'), example.replace(/port: \d+/, `port: ${await serverPort()}`));
    const { status, stderr } = await startNode(['example.js'], { cwd: folder }).ended;
    expect(status, stderr).toBe(0);
  });

  test('client with transport-http brings no ZeroMQ and no engine, and says what tcp:// needs', async () => {
    const folder = await withOnly('client', 'transport-http');
    for (const name of ['zeromq', '@marquise/tsm', '@marquise/promql'])
      expect(existsSync(join(folder, 'node_modules', name))).toBe(false);
    const port = await serverPort();
    await startNode([
      join(ROOT, 'apps/cli/bin/marquise.js'),
      'serve',
      '--data',
      tempFolder(),
      '--port',
      String(port),
    ]).printed('ready');
    const program = `import { Marquise } from '@marquise/client';
      await Marquise.open('http://127.0.0.1:${port + 30}', async (m) => { m.tell(42); await m.flush(); console.log((await m.latest())[0].value); await m.query('no_metric'); });
      await Marquise.open('tcp://127.0.0.1:${port}', (m) => m.connect()).catch((error) => console.log(error.message));`;
    const { stdout } = await startNode(['--input-type=module', '--eval', program], { cwd: folder }).ended;
    expect(stdout).toMatch(/^42\n.*@marquise\/transport-zmq.*npm run pack -- transport-zmq/s);
  });
});

test('npm run pack in a fresh clone prints a command that installs just what was asked for', async () => {
  const clone = tempFolder();
  await run(clone, 'git', 'clone', '--quiet', ROOT, '.');
  const folder = tempFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  async function packAndInstall(...names) {
    const flags = ['--silent', '--prefix', clone];
    const command = await run(folder, 'npm', 'run', 'pack', ...flags, '--', ...names, '--out', "the app's vendor");
    await run(folder, 'sh', '-c', `${command.trim()} --no-audit --prefer-offline`);
    return readdirSync(join(folder, 'node_modules/@marquise'));
  }

  expect(await packAndInstall('client')).toEqual(['client', 'columns', 'types', 'wal']);
  const program = `import { Marquise } from '@marquise/client';
    await Marquise.open('file:./metrics', (m) => m.connect()).catch((error) => console.log(error.message));`;
  const { stdout } = await startNode(['--input-type=module', '--eval', program], { cwd: folder }).ended;
  expect(await packAndInstall(/"npm run pack -- (\S+)"/.exec(stdout)[1])).toContain('vault');
  await runAsLibrary(folder, '@marquise/client', []);
});

describe('npm install from git', () => {
  test('runs the main job, as a command and as a library', async () => {
    const folder = await project(GIT_URL);
    await runMainJob(join(folder, 'node_modules/.bin/marquise'));
    await runAsLibrary(
      folder,
      'marquise',
      [...PACKAGES, 'wal/testing'].map((name) => `marquise/${name}`),
    );
  });

  test('runs it when installed globally', async () => {
    const prefix = tempFolder();
    mkdirSync(join(prefix, 'lib'));
    await run(prefix, 'npm', 'install', '-g', '--prefix', prefix, '--no-audit', GIT_URL);
    await runMainJob(join(prefix, 'bin/marquise'));
  });
});

test('pnpm add from git runs the main job, once it may build the package', async () => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  // pnpm calls itself by name to prepare the package.
  const add = () => run(folder, 'env', `PATH=${dirname(PNPM)}:${env.PATH}`, 'pnpm', 'add', GIT_URL);
  // pnpm does not ask again about a commit whose build is in its store from an earlier run.
  await add().catch((error) => {
    const allowance = /^onlyBuiltDependencies:\n.*/m.exec(error.message);
    if (!allowance) throw error;
    writeFileSync(join(folder, 'pnpm-workspace.yaml'), allowance[0]);
    return add();
  });
  await runMainJob(join(folder, 'node_modules/marquise/dist/bin/marquise.js'));
  await runAsLibrary(folder, 'marquise', ['marquise/promql']);
});

test('the lockfile names no registry', () => {
  expect(readFileSync(join(ROOT, 'pnpm-lock.yaml'), 'utf8')).not.toMatch(/https?:\/\/|tarball/);
});
