// An object store in memory, on a simulated clock. A call reaches it after a delay, and its answer returns after another.
// With faults, a call may also fail before or after it has taken effect, or time out and take effect long afterwards.
// Or its answer is lost, and it is sent again so much later that the pool takes it for a new one.
import { SimulatedClock, seededRandom } from '@marquise/wal/testing';

const TIMEOUT_MS = 2000;
const timedOut = () => Object.assign(new Error('The call timed out.'), { code: 'ETIMEDOUT' });

export class SimulatedPool {
  readonly clock = new SimulatedClock();
  readonly random;
  readonly objects = new Map();
  /** The share of calls that go wrong. */
  faultRate = 0;
  /** Hears of each call as it takes effect. */
  onCall = (_call) => {};
  /** While it is full, it refuses all that would make it larger. */
  isFull = false;
  #version = 0n;

  constructor(seed = 1) {
    this.random = seededRandom(seed);
  }

  /** Lets time pass until the promise has settled. */
  async run(promise) {
    let isSettled = false;
    const settle = () => {
      isSettled = true;
    };
    promise.then(settle, settle);
    for (let waitedMs = 0; !isSettled; waitedMs += 20) {
      if (waitedMs > 3_600_000) throw new Error('A call has not ended after an hour of simulated time.');
      await this.clock.advance(20);
    }
    return promise;
  }

  set(name, bytes) {
    this.objects.set(name, { bytes: Buffer.from(bytes), version: ++this.#version });
    return this.#version;
  }

  names(pattern = /./) {
    return [...this.objects.keys()].filter((name) => pattern.test(name));
  }

  apply({ verb, name, bytes, version, offset, length }) {
    const stored = this.objects.get(name);
    const isLarger = bytes && (verb === 'append' || !stored || bytes.length > stored.bytes.length);
    if (this.isFull && isLarger) return Object.assign(new Error('The pool is full.'), { code: 'EDQUOT' });
    switch (verb) {
      case 'read':
        return (
          stored && {
            sizeBytes: stored.bytes.length,
            version: stored.version,
            bytes: new Uint8Array(stored.bytes.subarray(offset, offset + length)),
          }
        );
      case 'put':
        return void this.set(name, bytes);
      case 'swap':
        return stored?.version === version ? this.set(name, bytes) : undefined;
      case 'append':
        return stored?.version === version ? this.set(name, Buffer.concat([stored.bytes, bytes])) : undefined;
      case 'delete':
        return void this.objects.delete(name);
      default:
        return this.names();
    }
  }
}

/** One server's way to the pool, and its clock. */
export class Link {
  isDead = false;
  /** While it is paused, nothing in the server runs. While it is cut off, it runs and all its calls time out. */
  pausedUntilMs = 0;
  cutOffUntilMs = 0;
  skewMs = 0;
  readBytes = 0;
  /** How much longer a call takes to reach the pool. */
  delayMsOf = (_call) => 0;
  /** Whether a call is sent again, and after how long. */
  resendMsOf = (_call) => undefined;
  readonly access;

  constructor(readonly pool) {
    const call = (details) =>
      this.#call({ ...details, bytes: details.bytes && Buffer.from(details.bytes), link: this });
    const objects = {
      name: 'simulated',
      read: (name, offset, length) => call({ verb: 'read', name, offset, length }),
      put: (name, bytes) => call({ verb: 'put', name, bytes }),
      swap: (name, bytes, version) => call({ verb: 'swap', name, bytes, version }),
      append: (name, bytes, version) => call({ verb: 'append', name, bytes, version }),
      delete: (name) => call({ verb: 'delete', name }),
      list: async (visit) => {
        for (const [at, name] of (await call({ verb: 'list', name: '' })).entries()) {
          if (at % 1000 === 999) await new Promise((resolve) => this.#after(1000, resolve));
          visit(name);
        }
      },
      close: async () => {},
    };
    const clock = {
      now: () => pool.clock.now() + this.skewMs,
      monotonic: () => pool.clock.monotonic(),
      after: (delayMs, callback) => this.#after(delayMs, callback),
    };
    this.access = { objects, clock, timeoutMs: 10 * TIMEOUT_MS, random: pool.random };
  }

  #after(delayMs, callback) {
    const { clock } = this.pool;
    const fire = () => {
      const waitMs = this.pausedUntilMs - clock.monotonic();
      if (waitMs > 0) cancel = clock.after(Math.min(waitMs, 1000), fire);
      else if (!this.isDead) callback();
    };
    let cancel = clock.after(delayMs, fire);
    return () => cancel();
  }

  #call(call) {
    const { pool } = this;
    const { clock, random } = pool;
    const delay = () => (random() < 0.03 ? 200 : 4) * random();
    const isCutOff = clock.monotonic() < this.cutOffUntilMs;
    const fault =
      isCutOff || random() < pool.faultRate ? ['lost', 'unanswered', 'late'][Math.floor(3 * random())] : undefined;
    return new Promise((resolve, reject) => {
      if (fault) this.#after(TIMEOUT_MS, () => reject(timedOut()));
      if (fault === 'lost' || this.isDead) return;
      const arrive = (resendMs) => {
        const result = pool.apply(call);
        this.readBytes += result?.bytes?.length ?? 0;
        pool.onCall(call);
        if (resendMs !== undefined) this.#after(resendMs, () => arrive(undefined));
        else if (!fault) this.#after(delay(), () => (result instanceof Error ? reject(result) : resolve(result)));
      };
      const delayMs = fault === 'late' ? TIMEOUT_MS + 60_000 * random() ** 3 : delay() + this.delayMsOf(call);
      clock.after(delayMs, () => arrive(fault ? undefined : this.resendMsOf(call)));
    });
  }
}
