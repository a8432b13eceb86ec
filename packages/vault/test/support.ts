import { dirname } from 'node:path';
import { Address, columnToBurst, type Logger, makeOrigin, type Origin, Source, type TimeRange } from '@marquise/types';
import { ensureDirectory, readFile } from '@marquise/wal';
import { type Mount, SimulatedClock, SimulatedDisk } from '@marquise/wal/testing';
import { type LocalStore, Vault, type VaultOptions } from '../src/index.js';

export const FOLDER = '/vault';
export const SHOP = makeOrigin('SHOP');
export const WORDS = Address.of(2n);
export const TEXTS = Address.of(3n);
export const DAY_MS = 86_400_000;
export const DAY = BigInt(DAY_MS) * 1_000_000n;
/** Where the simulated clock starts. */
export const NOW = BigInt(Date.UTC(2026, 0, 1)) * 1_000_000n;

export type Point = readonly [time: bigint, value: number];

/** A write body. At an extended address, each number goes as its digits. */
export function body(address: Address, points: readonly Point[]): Uint8Array {
  const times = BigUint64Array.from(points, ([time]) => time);
  const payloads =
    address % 2n === 0n
      ? BigUint64Array.from(points, ([, value]) => BigInt(value))
      : points.map(([, value]) => Buffer.from(String(value)));
  return columnToBurst(address, { times, payloads });
}

/** Points a nanosecond apart, whose values count up from `from`. */
export function ramp(from: number, to: number): Point[] {
  return Array.from({ length: to - from }, (_, i) => [NOW + BigInt(from + i), from + i]);
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function pointsOf(
  vault: Vault,
  address: Address = WORDS,
  { origin = SHOP, descending, ...range }: Partial<TimeRange> & { origin?: Origin; descending?: boolean } = {},
): Promise<Point[]> {
  const numberOf = (value: bigint | Uint8Array) => Number(typeof value === 'bigint' ? value : Buffer.from(value));
  const pieces = await collect(vault.points(origin, address, range, { descending }));
  return pieces.flatMap(({ times, payloads }) => Array.from(times, (time, i): Point => [time, numberOf(payloads[i])]));
}

export async function announce(vault: Vault, tags: Record<string, string>, origin = SHOP): Promise<Address> {
  const { address, dict } = Source.of(tags, 'int');
  await vault.updateSource(origin, address, dict);
  return address;
}

/** The `host` tags of the series that match. */
export async function hostsOf(vault: Vault, match: Record<string, string> = {}, origin = SHOP): Promise<string[]> {
  return (await collect(vault.sources(origin, match))).map(({ tags }) => tags.host).sort();
}

/** A simulated machine. */
export class World {
  readonly clock = new SimulatedClock();
  readonly device: SimulatedDisk;
  disk: Mount;
  /** Warnings and errors. */
  readonly messages: string[] = [];
  readonly notices: string[] = [];
  readonly #logger: Logger = {
    info: (message) => this.notices.push(message),
    warn: (message) => this.messages.push(message),
    error: (message) => this.messages.push(message),
  };

  constructor(seed = 1) {
    this.device = new SimulatedDisk({ seed });
    this.disk = this.device.mount();
  }

  open(options: VaultOptions = {}, folder = FOLDER): Promise<Vault<LocalStore>> {
    return Vault.open(folder, { disk: this.disk, clock: this.clock, logger: this.#logger, ...options });
  }

  /** As another process would. */
  openReadOnly(folder = FOLDER): Promise<Vault<LocalStore>> {
    return this.open({ disk: this.device.mount(), readOnly: true }, folder);
  }

  powerCut(): void {
    this.device.powerCut();
    this.disk = this.device.mount();
  }

  kill(): void {
    this.disk.kill();
    this.disk = this.device.mount();
  }

  /** The paths of the files under a folder, at any depth. */
  paths(ending = '', folder = FOLDER): string[] {
    return this.disk.list(folder).flatMap((name) => {
      const path = `${folder}/${name}`;
      if (this.disk.stat(path)?.isDirectory) return this.paths(ending, path);
      return path.endsWith(ending) ? [path] : [];
    });
  }

  bytesOf(path: string): Buffer {
    return Buffer.from(readFile(this.disk, path) ?? []);
  }

  /** Every file of the vault with its bytes. */
  contents(): Record<string, string> {
    return Object.fromEntries(this.paths().map((path) => [path, this.bytesOf(path).toString('base64')]));
  }

  /** Another machine, with a copy of this one's files. */
  clone(seed = 1): World {
    const copy = new World(seed);
    for (const path of this.paths()) {
      copy.disk.makeDirectory(dirname(path));
      copy.replace(path, this.bytesOf(path));
    }
    return copy;
  }

  /** Makes all files survive a power cut. */
  async syncAll(): Promise<void> {
    for (const path of this.paths()) {
      const file = this.disk.open(path, 'update');
      await file.sync();
      file.close();
      await ensureDirectory(this.disk, dirname(path));
      await this.disk.syncDirectory(dirname(path));
    }
  }

  replace(path: string, bytes: Uint8Array | string): void {
    this.disk.removeSync(path);
    const file = this.disk.open(path, 'create');
    file.writeSync(Buffer.from(bytes), 0);
    file.close();
  }

  flipByte(path: string, position: number, bits = 0xff): void {
    const bytes = this.bytesOf(path);
    bytes[position] ^= bits;
    this.replace(path, bytes);
  }
}
