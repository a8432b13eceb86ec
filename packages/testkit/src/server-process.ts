import { type ChildProcess, spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { MarquiseError } from '@marquise/types';

const KEPT_LOG_CHARACTERS = 64 * 1024;
const START_TIMEOUT_MS = 60_000;
const STOP_TIMEOUT_MS = 30_000;
const POLL_MS = 20;
const PORT_ATTEMPTS = 3;

/** Another process can take a free port before the server binds it. Then `create` is asked for a new server. */
export async function startOnFreePorts<Server extends { readonly log: string; start(): Promise<void> }>(
  create: () => Promise<Server>,
): Promise<Server> {
  for (let attempt = 1; ; attempt++) {
    const server = await create();
    try {
      await server.start();
      return server;
    } catch (error) {
      if (attempt === PORT_ATTEMPTS || !server.log.includes('address already in use')) throw error;
    }
  }
}

/** A server in a child process, which is killed if the test's process exits first. */
export class ServerProcess {
  readonly #program: string;
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #hasEnded = false;
  #log = '';

  constructor(program: string, args: readonly string[], env: NodeJS.ProcessEnv) {
    this.#program = program;
    this.#child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
    const record = (output: unknown): void => {
      this.#log = (this.#log + String(output)).slice(-KEPT_LOG_CHARACTERS);
    };
    this.#child.on('error', record);
    this.#child.stdout?.on('data', record);
    this.#child.stderr?.on('data', record);
    const kill = (): void => void this.#child.kill('SIGKILL');
    process.once('exit', kill);
    this.#ended = new Promise((resolve) => {
      this.#child.once('close', () => {
        this.#hasEnded = true;
        process.off('exit', kill);
        resolve();
      });
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** The end of what it has printed. */
  get log(): string {
    return this.#log;
  }

  /** Polls until `isReady`. If the server ends or takes too long, the error quotes its log. */
  async waitUntil(isReady: () => Promise<boolean>): Promise<void> {
    const deadlineMs = performance.now() + START_TIMEOUT_MS;
    while (!this.#hasEnded && performance.now() < deadlineMs) {
      if (await isReady()) return;
      await sleep(POLL_MS);
    }
    await this.stop('SIGKILL');
    throw new MarquiseError('SERVER_DID_NOT_START', `${this.#program} did not start. It printed:\n${this.#log}`);
  }

  /** Resolves once it has ended. A server that ignores the signal is killed. */
  async stop(signal: NodeJS.Signals): Promise<void> {
    this.#child.kill(signal);
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await this.#ended;
    clearTimeout(timer);
  }
}
