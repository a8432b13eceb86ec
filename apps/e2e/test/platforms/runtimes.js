// Bun, Deno and Windows' Node, from conda-forge. They are kept in `.tools/runtimes`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '@marquise/testkit';
import { env, run } from '../release/packed.js';

const HOME = join(import.meta.dirname, '../../../../.tools/runtimes');
const LONGEST_RUN_MS = 300_000;

function need(program, remedy) {
  if (!findProgram(program)) throw new Error(`${program} is not on the PATH. ${remedy}`);
}

async function fromCondaForge(name, program, ...spec) {
  const path = join(HOME, name, program);
  if (existsSync(path)) return path;
  need('micromamba', 'Install it, so that it can fetch the runtimes from conda-forge.');
  await run('.', 'micromamba', 'create', '-y', '-p', join(HOME, name), '-c', 'conda-forge', ...spec);
  return path;
}

let outputCount = 0;

/** Output goes through a file, since Node under wine cannot write to a Unix pipe. */
function starter([program, ...flags], variables = {}) {
  return (args, cwd) => {
    const path = join(cwd, `output-${outputCount++}.txt`);
    const file = openSync(path, 'a');
    const options = { cwd, env: { ...env, ...variables }, stdio: ['ignore', file, file] };
    const child = spawn(program, [...flags, ...args], { ...options, timeout: LONGEST_RUN_MS, killSignal: 'SIGKILL' });
    closeSync(file);
    const output = () => readFileSync(path, 'utf8');
    const ended = once(child, 'exit').then(output);
    return {
      ended,
      kill() {
        child.kill('SIGKILL');
        return ended;
      },
      async printed(text) {
        while (!output().includes(text)) {
          if (child.exitCode !== null || child.signalCode) throw new Error(`It ended before "${text}":\n${output()}`);
          await sleep(100);
        }
      },
    };
  };
}

export const RUNTIMES = {
  bun: async () => ({ start: starter([await fromCondaForge('bun', 'bin/bun', 'bun=1.3.11'), '--no-install']) }),
  deno: async () => ({
    start: starter([await fromCondaForge('deno', 'bin/deno', 'deno=2.8.0'), 'run', '-A'], {
      DENO_NO_UPDATE_CHECK: '1',
    }),
  }),
  async windows(scratch) {
    need('wine', "Install Debian's wine and wine64.");
    const node = await fromCondaForge('windows', 'node.exe', '--platform', 'win-64', 'nodejs=22');
    // A prefix links to the root of the file system, so in the checkout it would lead the linter everywhere.
    const variables = { WINEPREFIX: join(scratch, 'wine'), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' };
    const wine = starter(['wine'], variables);
    await wine(['wineboot', '-i'], scratch).ended;
    await wine(['winecfg', '-v', 'win10'], scratch).ended;
    // Wine's server outlives the last program, and writes to the prefix as it ends.
    const finish = () => starter(['wineserver'], variables)(['--wait'], scratch).ended;
    return { start: starter(['wine', node], variables), hasZeromq: true, finish };
  },
};
