// A client on a simulated disk and clock, and a far end that a test can steer.
import { type Mount, SimulatedClock, SimulatedDisk, seededRandom } from '@marquise/wal/testing';
import { onTestFinished } from 'vitest';
import { type Batch, Marquise, type MarquiseOptions, type Point, type Transport } from '../src/index.js';

export const SPOOL = '/spool';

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

  /** A new process. `heard` has the details of each event. */
  function start(options: MarquiseOptions = {}, transport: Transport = far) {
    const disk = device.mount();
    const guarded: Transport = {
      destination: transport.destination,
      send: (batch, signal) => (disk.isKilled ? new Promise(() => {}) : transport.send(batch, signal)),
      close: () => transport.close(),
    };
    const client = new Marquise(guarded, { disk, clock, random, origin: 'TEST', spool: SPOOL, ...options });
    const heard = { delivery: [], retry: [], reject: [], drop: [], spoolError: [] };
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

  /** A process that tells, syncs and is killed, with the far end away. Returns its spool. */
  async function leave(tell: (client: Marquise) => unknown, options: MarquiseOptions = {}) {
    const away = new FarEnd();
    away.fail();
    const { client, disk } = start(options, away);
    await tell(client);
    await finish(client.sync());
    disk.kill();
    return client.spool as string;
  }

  return { clock, device, far, start, finish, leave };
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

export function segmentsIn(disk: Mount, slot: string) {
  return disk.list(slot).flatMap((name) => (name.endsWith('.wal') ? [`${slot}/${name}`] : []));
}
