import { fromPoints, toPoints } from '@marquise/columns';
import type { Column, Logger } from '@marquise/types';
import { type Mount, SimulatedClock, SimulatedDisk } from '@marquise/wal/testing';
import { Engine, type EngineOptions, type ReadOptions } from '../../src/index.js';

export const FOLDER = '/shard';

/** Floats, by time. */
export function floats(points: Record<number, number>): Column {
  return fromPoints(
    'float',
    Object.entries(points).map(([time, value]) => ({ time: BigInt(time), value })),
  );
}

/** Floats that equal their times, from `from` up to but not including `to`. */
export function ramp(from: number, to: number): Column {
  const values = Float64Array.from({ length: to - from }, (_, i) => from + i);
  return { type: 'float', times: BigInt64Array.from(values, BigInt), values };
}

/** A key's values, by time. */
export async function valuesOf(engine: Engine, key: string, options?: ReadOptions): Promise<Record<string, unknown>> {
  const column = await engine.readAll(key, options);
  return Object.fromEntries(column ? toPoints(column, { text: true }).map(({ time, value }) => [time, value]) : []);
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** A simulated machine. */
export class World {
  readonly clock = new SimulatedClock();
  readonly device = new SimulatedDisk({ seed: 1, clock: this.clock });
  disk: Mount = this.device.mount();
  readonly errors: string[] = [];
  readonly logger: Logger = { info() {}, warn() {}, error: (message) => this.errors.push(message) };

  open(options: EngineOptions = {}, folder = FOLDER): Promise<Engine> {
    return Engine.open(folder, { disk: this.disk, clock: this.clock, logger: this.logger, ...options });
  }

  powerCut(): void {
    this.device.powerCut();
    this.disk = this.device.mount();
  }

  names(ending: string, folder = FOLDER): string[] {
    return this.disk.list(folder).filter((name) => name.endsWith(ending));
  }

  /** Fires the timers that are due until the condition holds. Gzip works on real threads, so that can take turns. */
  async until(condition: () => boolean): Promise<void> {
    while (!condition()) await this.clock.advance(0);
  }

  flipByte(path: string, position: number): void {
    const file = this.disk.open(path, 'update');
    const byte = new Uint8Array(1);
    file.readSync(byte, position);
    file.writeSync(Uint8Array.of(byte[0] ^ 0xff), position);
    file.close();
  }
}

/** Makes a level 1 file of each column. */
export async function writeFiles(engine: Engine, key: string, columns: readonly Column[]): Promise<void> {
  for (const column of columns) {
    await engine.write({ [key]: column });
    await engine.snapshot();
  }
}
