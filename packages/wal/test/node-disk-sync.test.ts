// Only a power cut shows whether data was synced, so strace is the witness that the kernel is asked, and waited for.
import { execFileSync } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { programOrSkip } from '@marquise/testkit';
import { describe, expect, test } from 'vitest';
import { BUILT_PACKAGE, temporaryDirectory } from './support.js';

const PROGRAM = `
  import { nodeDisk } from ${JSON.stringify(BUILT_PACKAGE)};
  const file = nodeDisk.open('file', 'create');
  file.writeSync(Buffer.from('data'), 0);
  console.log(await file.sync().then(() => 'synced', ({ code }) => code));
  console.log(await nodeDisk.syncDirectory('.').then(() => 'synced', ({ code }) => code));`;

/** What the program printed, and the calls that it made on its folder and its file. */
function traced(context, ...flags) {
  const cwd = realpathSync(temporaryDirectory());
  const log = join(cwd, 'trace');
  const trace = ['-f', '-y', '-o', log, '-e', 'trace=pwrite64,fdatasync,fsync', ...flags];
  const output = execFileSync(programOrSkip('strace', context), [...trace, process.execPath, '--input-type=module'], {
    cwd,
    input: PROGRAM,
    encoding: 'utf8',
    // Through io_uring there would be no call to see.
    env: { ...process.env, UV_USE_IO_URING: '0' },
  });
  const calls = [...readFileSync(log, 'utf8').matchAll(/(\w+)\(\d+<([^>]*)>/g)]
    .filter(([, , path]) => path.startsWith(cwd))
    .map(([, call, path]) => `${call} .${path.slice(cwd.length)}`);
  return { printed: output.trim().split('\n'), calls };
}

describe.runIf(process.platform === 'linux')('the real disk', () => {
  test('asks the kernel to sync the file and the folder', (context) => {
    expect(traced(context)).toEqual({
      printed: ['synced', 'synced'],
      calls: ['pwrite64 ./file', 'fdatasync ./file', 'fsync .'],
    });
  });

  test("waits for the kernel's answer, and passes on a failure", (context) => {
    expect(traced(context, '-e', 'inject=fdatasync,fsync:error=EIO').printed).toEqual(['EIO', 'EIO']);
  });

  test('forgives a file system that cannot sync folders, but not one that cannot sync files', (context) => {
    expect(traced(context, '-e', 'inject=fdatasync,fsync:error=EINVAL').printed).toEqual(['EINVAL', 'synced']);
  });
});
