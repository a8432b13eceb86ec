// A lease keeps servers from doing the same work twice, and nothing else rests on it. Its object is empty while it is
// free. It has no date of expiry, since clocks disagree: a server takes it over after watching it stay unchanged.
import { hostname } from 'node:os';
import { ignore } from '@marquise/types/internal';
import { encodeJson, persist, type Version } from '../../objects.js';
import type { Context } from '../context.js';

export class Lease {
  #watched: { version: Version; sinceMs: number } | undefined;

  constructor(
    private readonly name: string,
    private readonly context: Context,
  ) {}

  /** False, with no work done, if another server holds it. */
  async hold(work: () => Promise<void>): Promise<boolean> {
    const version = await this.#take();
    if (version !== undefined) await this.#renewDuring(work, version);
    return version !== undefined;
  }

  /** Takes it from whoever holds it. That server finishes its present piece of work, and then waits. */
  async seize<T>(work: () => Promise<T>): Promise<T> {
    const { name, context } = this;
    const take = async (): Promise<Version | undefined> =>
      this.#sign((await context.objects.read(name, 0, 0))?.version);
    return this.#renewDuring(work, await persist(context, name, take));
  }

  async #renewDuring<T>(work: () => Promise<T>, taken: Version): Promise<T> {
    const { objects, clock, tuning } = this.context;
    let version: Version | undefined = taken;
    let renewal = Promise.resolve();
    let cancel = ignore;
    let isDone = false;
    const renewSoon = (): void => {
      if (isDone || version === undefined) return;
      cancel = clock.after(tuning.leaseMs / 3, () => {
        const renew = async (): Promise<void> => {
          version = await this.#sign(version);
        };
        renewal = renew().catch(ignore).then(renewSoon);
      });
    };
    renewSoon();
    try {
      return await work();
    } finally {
      isDone = true;
      cancel();
      await renewal;
      if (version !== undefined) await objects.swap(this.name, new Uint8Array(), version).catch(ignore);
    }
  }

  async #take(): Promise<Version | undefined> {
    const { objects, clock, tuning } = this.context;
    const found = await objects.read(this.name, 0, 0);
    if (!found?.sizeBytes) return this.#sign(found?.version);
    if (this.#watched?.version !== found.version)
      this.#watched = { version: found.version, sinceMs: clock.monotonic() };
    return clock.monotonic() - this.#watched.sinceMs >= tuning.leaseMs ? this.#sign(found.version) : undefined;
  }

  /** What it says is only for operators. */
  #sign(version: Version | undefined): Promise<Version | undefined> {
    const { objects, clock } = this.context;
    const holder = { host: hostname(), pid: process.pid, renewed: new Date(clock.now()).toISOString() };
    return objects.swap(this.name, encodeJson(holder), version);
  }
}
