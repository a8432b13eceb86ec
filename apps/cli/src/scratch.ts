import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The name for a scratch folder, which a library makes only if it needs one. */
export function scratchPath(parent = tmpdir()): string {
  return join(parent, `marquise-${randomUUID()}.tmp`);
}

/** Calls `onEnd` and removes the folder, however the work or the process ends, short of `kill -9`. */
export async function withScratch<T>(directory: string, onEnd: () => void, work: () => Promise<T>): Promise<T> {
  const tidy = (): void => {
    onEnd();
    process.off('exit', tidy);
    for (const signal of SIGNALS) process.off(signal, stop);
    try {
      rmSync(directory, { recursive: true, force: true });
    } catch {
      // What made this fail has made the work fail too, with a better message.
    }
  };
  const stop = (signal: NodeJS.Signals): void => {
    tidy();
    process.kill(process.pid, signal);
  };
  process.on('exit', tidy);
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work();
  } finally {
    tidy();
  }
}
