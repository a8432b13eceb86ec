import type { Clock } from '@marquise/types';
import type { Device, DiskCall, DiskOperation } from './device.js';
import { FileNode } from './file-node.js';
import { FileTree, systemError } from './file-tree.js';
import { seededRandom } from './random.js';
import { SIMULATION_START_MS } from './simulated-clock.js';
import { createMount, type Mount } from './simulated-mount.js';

export interface SimulatedDiskOptions {
  readonly seed: number;
  /** Gives files their times. Without it, each change is one millisecond after the last. */
  readonly clock?: Clock;
  readonly capacityBytes?: number;
}

export interface FaultOptions {
  /** Count only calls of this kind. */
  readonly operation?: DiskOperation;
  /** Count only calls on a path that holds this text, or matches this pattern. */
  readonly path?: string | RegExp;
  /** `EIO` by default. */
  readonly code?: string;
}

/** A disk in memory that keeps only the promises of `Disk`. The same seed and the same calls give the same history. */
export class SimulatedDisk {
  /** A write that would take the files past this stores what fits, and fails with ENOSPC. */
  capacityBytes: number;
  /** Sees each call just before it takes effect. It may kill a mount, cut the power, or throw to fail the call. */
  onCall: ((call: DiskCall) => void) | undefined;
  /** Syncs for which this is true succeed and do nothing. A crash test that still passes is too weak. */
  ignoreSync: ((call: DiskCall) => boolean) | undefined;
  readonly #device: Device;
  #mounts: Mount[] = [];
  #faults: (FaultOptions & { callsLeft: number })[] = [];
  #calls = 0;

  constructor({ seed, clock, capacityBytes = Number.POSITIVE_INFINITY }: SimulatedDiskOptions) {
    this.capacityBytes = capacityBytes;
    let lastChangeMs = SIMULATION_START_MS;
    this.#device = {
      tree: new FileTree(),
      locked: new Set(),
      random: seededRandom(seed),
      now: () => clock?.now() ?? ++lastChangeMs,
      freeBytes: () => Math.max(0, this.capacityBytes - (Number.isFinite(this.capacityBytes) ? this.usedBytes : 0)),
      admit: (call) => this.#admit(call),
      ignoresSync: (call) => this.ignoreSync?.(call) ?? false,
    };
  }

  /** How many calls have been made, through all mounts. */
  get calls(): number {
    return this.#calls;
  }

  get usedBytes(): number {
    let sum = 0;
    for (const node of this.#device.tree.nodes()) if (node instanceof FileNode) sum += node.bytes.length;
    return sum;
  }

  /** The view of a new process. */
  mount(): Mount {
    const mount = createMount(this.#device);
    this.#mounts.push(mount);
    return mount;
  }

  /** Kills every mount. What was not synced, bytes or names, is then kept, forgotten, torn or garbled. */
  powerCut(): void {
    for (const mount of this.#mounts) mount.kill();
    this.#mounts = [];
    this.#device.tree.powerCut(this.#device.random);
  }

  /**
   * Fails the nth call from now, where 1 is the next. A failed write is a short one: it leaves a part of its bytes.
   * A failed sync loses the file's unsynced bytes, which can still be read until the power is cut.
   */
  failCall(nth: number, options: FaultOptions = {}): void {
    this.#faults.push({ ...options, callsLeft: nth });
  }

  /** Calls off the failures that have not happened yet. */
  clearFaults(): void {
    this.#faults = [];
  }

  #admit(call: DiskCall): Error | undefined {
    this.#calls++;
    try {
      this.onCall?.(call);
    } catch (error) {
      return error as Error;
    }
    if (this.#faults.length === 0) return undefined;
    for (const fault of this.#faults) if (matches(call, fault)) fault.callsLeft--;
    const due = this.#faults.find(({ callsLeft }) => callsLeft <= 0);
    this.#faults = this.#faults.filter(({ callsLeft }) => callsLeft > 0);
    return due && systemError(due.code ?? 'EIO', call.operation, call.path);
  }
}

function matches(call: DiskCall, { operation = call.operation, path = '' }: FaultOptions): boolean {
  return (
    operation === call.operation && (typeof path === 'string' ? call.path.includes(path) : call.path.search(path) >= 0)
  );
}
