// Follows a page of docs/guides as a reader would, with the commands and files taken from the page's own text.
import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { programOrSkip } from '@marquise/testkit';
import { servicePorts } from '@marquise/types';
import { expect, onTestFinished } from 'vitest';
import { CLI, E2E, ROOT, serverPort, tempFolder } from '../support/index.js';

const escaped = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

export function blocksOf(page) {
  const text = readFileSync(join(ROOT, 'docs/guides', `${page}.md`), 'utf8');
  return [...text.matchAll(/^```\w+\n([\s\S]*?)^```$/gm)].map(([, block]) => block);
}

/**
 * `changes` maps text of the guide, such as a port or a system folder, to what stands for it in this test. Marquise's own
 * ports are always moved, and 0.0.0.0 always becomes loopback.
 */
export async function follow(page, context, changes = {}) {
  for (const program of ['bash', 'curl']) programOrSkip(program, context);
  const [cwd, home, port] = [tempFolder(), tempFolder(), await serverPort()];
  const httpPort = servicePorts(port).http;
  symlinkSync(join(E2E, 'node_modules'), join(cwd, 'node_modules'));
  const bin = join(home, 'bin');
  mkdirSync(bin);
  symlinkSync(process.execPath, join(bin, 'node'));
  writeFileSync(join(bin, 'marquise'), `#!/bin/sh\nexec node '${CLI}' "$@"\n`, { mode: 0o755 });
  const inherited = Object.entries(process.env).filter(([name]) => !/^(LIB)?MARQUISE_|_proxy$/i.test(name));
  let env = {
    ...Object.fromEntries(inherited),
    PATH: bin + delimiter + process.env.PATH,
    XDG_STATE_HOME: home,
    // So that a command with no URL cannot reach a real server on the default port.
    MARQUISE_URL: `tcp://127.0.0.1:${port}`,
  };

  const all = {
    ':5590': `:${httpPort}`,
    ' serve ': ` serve --port ${port} `,
    '0.0.0.0': '127.0.0.1',
    '/usr/local/bin': bin,
    ...changes,
  };
  const pattern = new RegExp(Object.keys(all).map(escaped).join('|'), 'g');
  const adapt = (text) => text.replace(pattern, (found) => all[found]);

  const blocks = blocksOf(page);
  const unused = new Set(blocks);
  /** The one block that contains these words. */
  function block(words, within = (each) => each) {
    const found = blocks.filter((each) => within(each).includes(words));
    expect(found, `the blocks with "${words}"`).toHaveLength(1);
    unused.delete(found[0]);
    return adapt(found[0]);
  }

  function startScript(script) {
    const child = spawn('bash', ['-ec', script], { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        output[stream] += text;
      });
    }
    const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output })));
    const kill = async (signal) => {
      try {
        if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
      } catch (error) {
        // It has ended, and Node has yet to say so.
        if (error.code !== 'ESRCH') throw error;
      }
      return ended;
    };
    onTestFinished(async () => void (await kill('SIGKILL')));
    const printed = (text) => expect.poll(() => output.stdout + output.stderr, { timeout: 60_000 }).toContain(text);
    return { pid: child.pid, ended, kill, printed };
  }

  /** Runs a script to its end, and returns its stdout. What it exports stays set, as in a terminal. */
  async function shell(script) {
    const saved = join(home, 'env');
    const { status, stdout, stderr } = await startScript(`${script}\nenv -0 > '${saved}'`).ended;
    expect(status, `${script}\n${stdout}${stderr}`).toBe(0);
    const pairs = readFileSync(saved, 'utf8').split('\0').filter(Boolean);
    env = Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/s, 2)));
    return stdout;
  }

  /** Starts one command that keeps running, and resolves once it has printed `readyText`. */
  async function launch(command, readyText) {
    const program = startScript(`exec ${command}`);
    await program.printed(readyText);
    return program;
  }

  return {
    cwd,
    port,
    httpUrl: `http://127.0.0.1:${httpPort}`,
    adapt,
    block,
    shell,
    launch,
    run: (words) => shell(block(words)),
    start: (words, readyText) => launch(block(words), readyText),
    /** Saves the block whose first line is a comment with this file's name. */
    save(name) {
      const path = join(cwd, basename(name));
      writeFileSync(
        path,
        block(` ${name}`, (each) => /^(\/\/|#) .*/.exec(each)?.[0] ?? ''),
      );
      return path;
    },
    /** Fails if the guide has a block that the test did not use, other than those that contain one of `excused`. */
    expectAllUsedExcept(...excused) {
      expect([...unused].filter((each) => !excused.some((words) => each.includes(words)))).toEqual([]);
    },
  };
}
