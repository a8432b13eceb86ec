import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { nodeDisk, RecordLog, segmentPath } from '../src/index.js';
import { BUILT_PACKAGE, range, recordsIn, temporaryDirectory } from './support.js';

const IMPORT = `import * as wal from ${JSON.stringify(BUILT_PACKAGE)};`;

/** Resolves with the child and the first thing that it prints. */
async function startProgram(source: string): Promise<{ child: ChildProcess; output: string }> {
  const child = spawn(process.execPath, ['--input-type=module', '-e', IMPORT + source], { stdio: 'pipe' });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [output] = await once(child.stdout, 'data');
  return { child, output: String(output) };
}

function isFree(path: string): boolean {
  const lock = nodeDisk.tryLock(path);
  lock?.release();
  return lock !== undefined;
}

test.skipIf(process.platform === 'win32')('files and directories are private to their user', async () => {
  const directory = join(temporaryDirectory(), 'log');
  const log = RecordLog.open(directory);
  log.append(Buffer.from('secret'));
  await log.close();
  isFree(join(directory, 'lock'));
  const paths = [directory, segmentPath(directory, 1), join(directory, 'lock')];
  expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600, 0o600]);
});

test('a lock ends with its killed process, though a child of that process lives on', async () => {
  const path = join(temporaryDirectory(), 'lock');
  const { child, output } = await startProgram(`
    import { spawn } from 'node:child_process';
    wal.nodeDisk.tryLock(${JSON.stringify(path)});
    console.log(String(spawn(process.execPath, ['-e', 'setTimeout(() => {}, 120_000)'], { stdio: 'ignore' }).pid));`);
  onTestFinished(() => void process.kill(Number(output), 'SIGKILL'));
  expect(isFree(path)).toBe(false);
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(isFree(path)).toBe(true);
});

test.each(['returns', 'is terminated'])('a lock ends with its worker thread when that %s', async (ending) => {
  const path = join(temporaryDirectory(), 'lock');
  const source = `${IMPORT}
    import { parentPort } from 'node:worker_threads';
    wal.nodeDisk.tryLock(${JSON.stringify(path)});
    parentPort.once('message', () => {}).postMessage('locked');`;
  const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`));
  await once(worker, 'message');
  expect(isFree(path)).toBe(false);
  if (ending === 'returns') worker.postMessage('end');
  else void worker.terminate();
  await once(worker, 'exit');
  expect(isFree(path)).toBe(true);
});

test('records appended in a loop that never yields survive kill -9', async () => {
  const directory = temporaryDirectory();
  const { child } = await startProgram(`
    import { writeSync } from 'node:fs';
    const log = wal.RecordLog.open(${JSON.stringify(directory)}, { segmentBytes: 1000 });
    for (let index = 0; index < 500; index++) log.append(Buffer.from(String(index)));
    writeSync(1, 'appended');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`);
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(recordsIn(nodeDisk, directory)).toEqual(range(500).map(String));
});

test('importing the package and writing our format loads no native module', () => {
  const source = `${IMPORT}
    import { createRequire } from 'node:module';
    const log = wal.Wal.open(${JSON.stringify(temporaryDirectory())});
    await log.delete(['key']);
    console.log([...log.replay()].length, JSON.stringify(Object.keys(createRequire(process.execPath).cache)));`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', source], { encoding: 'utf8' })).toBe('1 []\n');
});
