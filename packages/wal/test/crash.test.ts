import assert from 'node:assert/strict';
import { expect, test } from 'vitest';
import { Wal, type WalFormat } from '../src/index.js';
import { type DiskCall, type Mount, SimulatedDisk, seededRandom } from '../src/testing/index.js';
import { entriesIn, range, seeds } from './support.js';

const DIRECTORY = '/data/shard/wal';
const LIVES = 6;

/** What the log has promised about an entry. */
interface Promised {
  fate: 'unknown' | 'present' | 'being removed' | 'absent';
  segment?: number;
}

/** One disk, on which process after process writes until it crashes. Entry n is a delete of the key "n:…". */
class History {
  readonly #device: SimulatedDisk;
  readonly #random: () => number;
  readonly #format: WalFormat;
  readonly #entries: Promised[] = [];
  /** A failed fsync leaves bytes that can be read and never be made durable. Only a power cut clears them. */
  #mayHoldLostBytes = false;

  constructor(seed: number, format: WalFormat, ignoreSync?: (call: DiskCall) => boolean) {
    this.#device = new SimulatedDisk({ seed });
    this.#device.ignoreSync = ignoreSync;
    this.#random = seededRandom(~seed);
    this.#format = format;
  }

  async run(): Promise<void> {
    for (const _ of range(LIVES)) {
      await this.#live();
      this.#check();
    }
  }

  #below(bound: number): number {
    return Math.floor(this.#random() * bound);
  }

  async #live(): Promise<void> {
    const device = this.#device;
    const disk = device.mount();
    const endsInPowerCut = this.#random() < 0.6;
    const crash = (): void => (endsInPowerCut ? device.powerCut() : disk.kill());
    const crashAt = device.calls + 1 + this.#below(200);
    device.onCall = () => device.calls === crashAt && crash();
    const trouble = this.#random();
    if (trouble < 0.4) device.failCall(1 + this.#below(100));
    else if (trouble < 0.5) device.capacityBytes = device.usedBytes + this.#below(600);
    this.#mayHoldLostBytes ||= trouble < 0.4;

    await this.#work(disk).catch((error) => assert.match(error.code, /^(EIO|EKILLED)$/));

    if (!disk.isKilled) crash();
    if (endsInPowerCut) this.#mayHoldLostBytes = false;
    device.onCall = undefined;
    device.capacityBytes = Number.POSITIVE_INFINITY;
    device.clearFaults();
  }

  async #work(disk: Mount): Promise<void> {
    const wal = Wal.open(DIRECTORY, { disk, format: this.#format, segmentBytes: 50 + this.#below(400) });
    const replayed = [...wal.replay()];
    if (this.#random() < 0.5 && !this.#mayHoldLostBytes && this.#format === 'marquise') {
      await wal.sync();
      for (const entry of replayed) {
        if (entry.type !== 'delete') continue;
        this.#entries[Number.parseInt(entry.keys[0], 10)] = { fate: 'present', segment: entry.segment };
      }
    }
    const calls: Promise<void>[] = [];
    for (let steps = 0; steps < 40 && !disk.isKilled; steps++) {
      const choice = this.#random();
      if (choice < 0.6) calls.push(this.#write(wal, disk));
      else if (choice < 0.65) wal.closeSegment();
      else if (choice < 0.72) calls.push(this.#removeOldest(wal));
      else if (choice < 0.85) await calls.at(-1);
      else for (const _ of range(this.#below(20))) await undefined;
    }
    await Promise.all(calls);
  }

  async #write(wal: Wal, disk: Mount): Promise<void> {
    const entry: Promised = { fate: 'unknown' };
    const id = this.#entries.push(entry) - 1;
    const written = wal.delete([keyOf(id)]);
    entry.segment = wal.currentSegment;
    try {
      await written;
      if (entry.fate === 'unknown') entry.fate = 'present';
    } catch {
      if (!disk.isKilled) entry.fate = 'absent';
    }
  }

  async #removeOldest(wal: Wal): Promise<void> {
    const ids = wal
      .closedSegments()
      .slice(0, 1 + this.#below(3))
      .map(({ id }) => id);
    const doomed = this.#entries.filter(({ segment, fate }) => fate !== 'absent' && ids.includes(segment ?? 0));
    for (const entry of doomed) entry.fate = 'being removed';
    await wal.remove(ids).then(
      () => doomed.map((entry) => Object.assign(entry, { fate: 'absent' })),
      () => {},
    );
  }

  #check(): void {
    const keys = entriesIn(this.#device.mount(), DIRECTORY).flatMap((entry) =>
      entry.type === 'delete' ? entry.keys : [],
    );
    const found = this.#entries.map((_, id) => keys.includes(keyOf(id)));
    for (const [id, { fate }] of this.#entries.entries()) {
      if (fate === 'present') assert.ok(found[id], `entry ${id} was acknowledged, and is lost`);
      if (fate === 'absent') assert.ok(!found[id], `entry ${id} was refused or removed, and is back`);
    }
    // Without checksums, garbled bytes that were never acknowledged can pass for an entry.
    if (this.#format === 'influxdb') return;
    assert.deepEqual(
      keys,
      range(found.length)
        .filter((id) => found[id])
        .map(keyOf),
      'entries are invented or out of order',
    );
  }
}

function keyOf(id: number): string {
  return `${id}:${`(${id})`.repeat(id % 17)}:${id * 7919}`;
}

test.each(['marquise', 'influxdb'] as const)(
  'through kills, power cuts and failing calls, the %s format keeps what it acknowledged and nothing it refused',
  { timeout: 0 },
  async (format) => {
    for (const seed of seeds(300)) {
      await new History(seed, format).run().catch((cause) => {
        throw new Error(`${cause.message}. Replay with MARQUISE_SEED=${seed}`, { cause });
      });
    }
  },
);

test.each<[string, (call: DiskCall) => boolean]>([
  ['segments', ({ operation }) => operation === 'sync'],
  ["the log's directory", ({ path }) => path === DIRECTORY],
  ['its parent', ({ path }) => path === '/data/shard'],
])('those histories notice when the fsync of %s is taken out', async (_, ignoreSync) => {
  async function runAll(): Promise<void> {
    for (const seed of range(50)) await new History(seed, 'marquise', ignoreSync).run();
  }
  await expect(runAll()).rejects.toThrow(/is lost|is back/);
});

test('a removal that is cut at any call never leaves an older segment without the newer ones', async () => {
  for (const seed of seeds(200)) {
    const device = new SimulatedDisk({ seed });
    const wal = Wal.open(DIRECTORY, { disk: device.mount(), segmentBytes: 1 });
    await Promise.all(range(5).map((id) => wal.delete([keyOf(id)])));
    const cutAt = device.calls + 1 + (seed % 8);
    device.onCall = () => device.calls === cutAt && device.powerCut();
    await expect(wal.remove([4, 2, 3, 1])).rejects.toMatchObject({ code: 'EKILLED' });
    const ids = Wal.open(DIRECTORY, { disk: device.mount() })
      .segments()
      .map(({ id }) => id);
    expect(ids, `seed ${seed}`).toEqual([1, 2, 3, 4, 5].slice(-ids.length));
  }
});
