import { below } from './random.js';
import type { SimulatedMapping } from './simulated-mapping.js';

type Change = { readonly position: number; readonly bytes: Uint8Array } | { readonly truncateTo: number };

/** Bytes that can grow. All beyond `length` are zero. */
class GrowableBuffer {
  length = 0;
  #bytes = new Uint8Array(0);

  view(): Uint8Array {
    return this.#bytes.subarray(0, this.length);
  }

  apply(change: Change): void {
    if ('truncateTo' in change) {
      this.#resize(change.truncateTo);
    } else if (change.bytes.length > 0) {
      this.#resize(Math.max(this.length, change.position + change.bytes.length));
      this.#bytes.set(change.bytes, change.position);
    }
  }

  #resize(length: number): void {
    if (length > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(length, 2 * this.#bytes.length));
      larger.set(this.view());
      this.#bytes = larger;
    }
    this.#bytes.fill(0, length, this.length);
    this.length = length;
  }
}

let lastInode = 0;

/** A simulated file: what readers see, what the device holds, and the changes between the two. */
export class FileNode {
  readonly inode = ++lastInode;
  modifiedMs: number;
  mapping: SimulatedMapping | undefined;
  #visible = new GrowableBuffer();
  readonly #durable = new GrowableBuffer();
  #unsynced: Change[] = [];

  constructor(modifiedMs: number) {
    this.modifiedMs = modifiedMs;
  }

  get bytes(): Uint8Array {
    return this.#visible.view();
  }

  change(change: Change, nowMs: number): void {
    this.#visible.apply(change);
    this.#unsynced.push(change);
    this.modifiedMs = nowMs;
  }

  /** Returns the step that completes a sync. It covers only the changes made before it began. */
  beginSync(): () => void {
    const covered = new Set(this.#unsynced);
    return () => {
      for (const change of this.#unsynced) if (covered.has(change)) this.#durable.apply(change);
      this.#unsynced = this.#unsynced.filter((change) => !covered.has(change));
    };
  }

  /** As on Linux, the bytes can still be read, but no later sync writes them. */
  failSync(): void {
    this.#unsynced = this.#unsynced.filter((change) => 'truncateTo' in change);
  }

  powerCut(random: () => number): void {
    if (this.#unsynced.length > 0) {
      for (const change of survivors(this.#unsynced, random)) this.#durable.apply(change);
    }
    this.#unsynced = [];
    this.#visible = new GrowableBuffer();
    this.#visible.apply({ position: 0, bytes: this.#durable.view() });
  }
}

function survivors(changes: readonly Change[], random: () => number): readonly Change[] {
  const fate = random();
  if (fate < 0.3) return [];
  if (fate < 0.4) return changes;
  if (fate < 0.7) {
    const last = below(random, changes.length);
    return [...changes.slice(0, last), tear(changes[last], random)];
  }
  // The device wrote in an order of its own, so later bytes can outlive earlier ones.
  return changes.flatMap(
    (change) => [[], [change], [tear(change, random)], [garble(change, random)]][below(random, 4)],
  );
}

function tear(change: Change, random: () => number): Change {
  if ('truncateTo' in change) return change;
  return { position: change.position, bytes: change.bytes.subarray(0, below(random, change.bytes.length)) };
}

function garble(change: Change, random: () => number): Change {
  if ('truncateTo' in change) return change;
  const bytes = change.bytes.slice();
  const start = below(random, bytes.length);
  const end = Math.min(bytes.length, start + 1 + below(random, 512));
  const isZeroed = random() < 0.5;
  for (let index = start; index < end; index++) bytes[index] = isZeroed ? 0 : below(random, 256);
  return { position: change.position, bytes };
}
