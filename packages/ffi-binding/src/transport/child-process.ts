import { type ChildProcess, fork } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TransportError } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import type { Answer, Request } from './messages.js';

/** The transport's hold on one run of child.ts. It ends when this process does, however that ends. */
export class Child {
  readonly #process: ChildProcess;
  readonly #ended: Promise<void>;
  #isUsable = true;
  #waiter: { resolve(answer: Answer): void; reject(error: unknown): void } | undefined;

  constructor(libraryPath: string | undefined) {
    // The library's overflow file is left behind by a kill, and useless then: the client still has the points.
    const scratchFolder = mkdtempSync(join(tmpdir(), 'marquise-deferral-'));
    this.#process = fork(new URL('./child.js', import.meta.url), [scratchFolder], {
      env: { ...process.env, LIBMARQUISE_DEFERRAL_DIR: scratchFolder, LIBMARQUISE_PATH: libraryPath },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', process.env.LIBMARQUISE_DEBUG === undefined ? 'ignore' : 'inherit', 'ipc'],
    });
    this.#process.on('message', (answer: Answer) => this.#waiter?.resolve(answer));
    this.#ended = new Promise((resolve) => {
      const onEnd = (how: string): void => {
        this.#isUsable = false;
        try {
          rmSync(scratchFolder, { recursive: true, force: true });
        } catch {
          // A stray temporary folder is no reason to crash the host program.
        }
        this.#waiter?.reject(new TransportError('try-again', `The process that holds libmarquise ${how}.`));
        resolve();
      };
      this.#process.on('exit', (status, signal) => onEnd(`ended with ${signal ?? `status ${status}`}`));
      this.#process.on('error', (error) => onEnd(`could not run: ${messageOf(error)}`));
    });
  }

  get isUsable(): boolean {
    return this.#isUsable;
  }

  /** Aborting leaves the child at its work, so the caller must then kill it. */
  async ask(request: Request, signal: AbortSignal | undefined, keepAlive: boolean): Promise<Answer> {
    const onAbort = (): void => this.#waiter?.reject(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    this.#hold(keepAlive);
    try {
      return await new Promise((resolve, reject) => {
        this.#waiter = { resolve, reject };
        // A send fails only if the child is gone, which its end reports better.
        this.#process.send(request, () => {});
      });
    } finally {
      signal?.removeEventListener('abort', onAbort);
      this.#waiter = undefined;
      if (this.#isUsable) this.#hold(false);
    }
  }

  kill(): Promise<void> {
    this.#isUsable = false;
    this.#hold(true);
    this.#process.kill('SIGKILL');
    return this.#ended;
  }

  #hold(keepAlive: boolean): void {
    for (const handle of [this.#process, this.#process.channel]) handle?.[keepAlive ? 'ref' : 'unref']();
  }
}
