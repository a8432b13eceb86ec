// A client on a simulated disk and clock, and a destination that a test can steer.
import { readFile } from '@marquise/wal/log';
import { type Mount, SimulatedClock, SimulatedDisk, seededRandom } from '@marquise/wal/testing';
import { onTestFinished } from 'vitest';
import { type Batch, Marquise, type MarquiseOptions, type Point, type Transport } from '../src/index.js';

export const SPOOL = '/spool';

/** Segments and batches of about 2 KiB. */
export const SMALL = { maxSpoolBytes: 32_768 };

export class FarEnd implements Transport {
  readonly points: Point[] = [];
  /** The size of each batch that was tried. */
  readonly tries: number[] = [];
  closes = 0;
  /** May throw, or wait, before a batch is taken. */
  gate: (batch: Batch, signal: AbortSignal) => unknown = () => {};

  constructor(readonly destination = 'test://far-end') {}

  get values() {
    return this.points.map(({ value }) => value);
  }

  fail(error: Error = new Error('Nobody is there.')) {
    this.gate = () => Promise.reject(error);
  }

  hang() {
    this.gate = () => new Promise(() => {});
  }

  mend() {
    this.gate = () => {};
  }

  async send(batch: Batch, signal: AbortSignal) {
    this.tries.push(batch.size);
    await this.gate(batch, signal);
    this.points.push(...batch);
  }

  close() {
    this.closes++;
  }
}

export function machine(seed = 1) {
  const clock = new SimulatedClock();
  const device = new SimulatedDisk({ seed });
  const random = seededRandom(seed);
  const far = new FarEnd();
  const mounts: Mount[] = [];

  /** A new process. `heard` has the details of each event. */
  function start(options: MarquiseOptions = {}, transport: Transport = far) {
    const disk = device.mount();
    mounts.push(disk);
    const guarded: Transport = {
      destination: transport.destination,
      send: (batch, signal) => (disk.isKilled ? new Promise(() => {}) : transport.send(batch, signal)),
      close: () => transport.close(),
    };
    const client = new Marquise(guarded, { disk, clock, random, origin: 'TEST', spool: SPOOL, ...options });
    const heard = { delivery: [], retry: [], reject: [], drop: [], spoolError: [], stranded: [], clockStep: [] };
    for (const [event, list] of Object.entries(heard)) client.on(event as never, (details) => list.push(details));
    onTestFinished(() => finish(client.close({ timeoutMs: 0 })).catch(() => {}));
    return { client, disk, heard };
  }

  /** Lets time pass until the work is done. */
  async function finish<T>(work: Promise<T>): Promise<T> {
    let isDone = false;
    void Promise.allSettled([work]).then(() => {
      isDone = true;
    });
    for (await clock.advance(0); !isDone; ) await clock.advance(10);
    return work;
  }

  /** A process that tells, syncs and is killed, with the destination away. Returns its spool. */
  async function leave(tell: (client: Marquise) => unknown, options: MarquiseOptions = {}) {
    const away = new FarEnd();
    away.fail();
    const { client, disk } = start(options, away);
    await tell(client);
    await finish(client.sync());
    disk.kill();
    return client.spool as string;
  }

  /** A process that flushes what it finds. */
  async function drain(options: MarquiseOptions = {}) {
    far.mend();
    const run = start(options);
    const result = await finish(run.client.flush());
    return { ...run, result, values: far.values };
  }

  return { clock, device, far, mounts, start, finish, leave, drain };
}

export function range(from: number, to: number) {
  return Array.from({ length: to - from }, (_, index) => from + index);
}

export function tellAll(client: Marquise, values: number[], tags = { metric: 'm' }) {
  for (const value of values) client.tell(value, tags);
}

export function putFile(disk: Mount, path: string, bytes: Uint8Array | string) {
  disk.removeSync(path);
  const file = disk.open(path, 'create');
  file.writeSync(Buffer.from(bytes), 0);
  file.close();
}

/** Changes a file where it lies, as a client that has it open would see. */
export function changeFile(disk: Mount, path: string, change: { cutAt: number } | { flipAt: number }) {
  const file = disk.open(path, 'update');
  if ('cutAt' in change) file.truncate(change.cutAt);
  else file.writeSync(Uint8Array.of(readFile(disk, path)[change.flipAt] ^ (1 << (change.flipAt % 8))), change.flipAt);
  file.close();
}

export function segmentsIn(disk: Mount, slot: string) {
  return disk.list(slot).flatMap((name) => (name.endsWith('.wal') ? [`${slot}/${name}`] : []));
}
