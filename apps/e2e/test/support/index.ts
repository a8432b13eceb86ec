// Real processes for tests. Each is cleaned up when its test ends.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { servicePorts } from '@marquise/types';
import { onTestFinished } from 'vitest';
import { serverPort, tempFolder } from '../../../../packages/server/test/support/index.js';

export * from '../../../../packages/server/test/support/index.js';

export const ROOT = fileURLToPath(new URL('../../../..', import.meta.url));
export const CLI = join(ROOT, 'apps/cli/bin/marquise.js');
/** Programs started here can import every package. */
export const E2E = join(ROOT, 'apps/e2e');

/** Starts Node with arguments. Its default spool is in a temporary folder unless `env` says otherwise. */
export function startNode(args, { env = {}, cwd = E2E, input = '' } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(LIB)?MARQUISE_(URL|ORIGIN|TOKEN)$/.test(name));
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...Object.fromEntries(inherited), XDG_STATE_HOME: tempFolder(), ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...output })));
  const kill = (signal = 'SIGKILL') => {
    child.kill(signal);
    return ended;
  };
  /** Resolves once stdout has the text, and rejects if the process ends first. */
  const printed = (text) =>
    new Promise((resolve, reject) => {
      const check = () => output.stdout.includes(text) && resolve(undefined);
      child.stdout.on('data', check);
      ended.then(() => reject(new Error(`It ended without printing "${text}".\n${output.stdout}${output.stderr}`)));
      check();
    });
  onTestFinished(async () => {
    await kill();
  });
  return { child, output, ended, kill, printed };
}

/** Starts an ES module given as text. */
export function startProgram(source, options) {
  return startNode(['--expose-gc', '--input-type=module', '--eval', source], options);
}

/** Runs the CLI to its end. */
export function marquise(args, options) {
  return startNode([CLI, ...args], options).ended;
}

/** Starts `marquise serve`, and resolves once it is ready. Pass the `data` and `port` of an earlier one to restart it. */
export async function startServer({ data = tempFolder(), port = undefined, flags = [], env = {} } = {}) {
  port ??= await serverPort();
  const server = startNode([CLI, 'serve', '--data', data, '--port', String(port), ...flags], { env });
  await server.printed('ready');
  return {
    ...server,
    data,
    port,
    url: `tcp://127.0.0.1:${port}`,
    httpUrl: `http://127.0.0.1:${servicePorts(port).http}`,
  };
}
