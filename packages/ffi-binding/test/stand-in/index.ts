// Builds the C stand-ins for libmarquise, and reads what the first one was asked to do.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { programOrSkip } from '@marquise/testkit';
import { afterAll, onTestFinished, vi } from 'vitest';

const text = (hex) => Buffer.from(hex, 'hex').toString();
const VALUES = {
  counter: () => undefined,
  int: (bytes) => bytes.readBigInt64LE(),
  real: (bytes) => bytes.readDoubleLE(),
  text: (bytes) => bytes.toString(),
  binary: (bytes) => [...bytes],
};

/** Call it once in a file. Its result points this process and its children at the stand-ins for one test. */
export function useStandIns() {
  const root = mkdtempSync(join(tmpdir(), 'marquise-stand-in-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));

  return (context, { serverIsUp = true } = {}) => {
    if (process.platform !== 'linux') context.skip('libmarquise runs on Linux only');
    const compiler = programOrSkip('cc', context);
    for (const version of [1, 2]) {
      const library = join(root, `libmarquise.so.${version}`);
      const source = fileURLToPath(new URL(`version${version}.c`, import.meta.url));
      if (!existsSync(library)) execFileSync(compiler, ['-shared', '-fPIC', '-pthread', '-o', library, source]);
    }
    const folder = mkdtempSync(join(root, 'test-'));
    vi.stubEnv('LIBMARQUISE_PATH', root);
    vi.stubEnv('LIBMARQUISE_ORIGIN', undefined);
    vi.stubEnv('STAND_IN_DIR', folder);
    vi.stubEnv('MARQUISE_SPOOL_DIR', folder);
    onTestFinished(() => void vi.unstubAllEnvs());

    const startServer = () => writeFileSync(join(folder, 'server'), '');
    if (serverIsUp) startServer();
    const log = join(folder, 'calls');
    const lines = () =>
      (existsSync(log) ? readFileSync(log, 'utf8') : '')
        .split('\n')
        .slice(0, -1)
        .map((line) => line.split(' '));
    return {
      root,
      folder,
      startServer,
      stopServer: () => rmSync(join(folder, 'server')),
      consumers: () =>
        lines()
          .filter(([name]) => name === 'new')
          .map(([, url, period, pid, blocked, deferral]) => ({
            url,
            period: Number(period),
            pid: Number(pid),
            signalsBlocked: blocked === '1',
            deferralFolder: text(deferral),
          })),
      sends: () =>
        lines()
          .filter(([name]) => name !== 'new')
          .map(([call, origin, time, value, ...tags]) => ({
            call,
            origin,
            time: BigInt(time),
            value: VALUES[call](Buffer.from(value, 'hex')),
            tags: tags.map(text),
          })),
    };
  };
}

/** An ended process whose parent is gone too may linger as a zombie. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
