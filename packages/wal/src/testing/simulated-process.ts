import type { Device, DiskCall } from './device.js';
import { systemError } from './file-tree.js';
import { below } from './random.js';
import type { SimulatedMapping } from './simulated-mapping.js';

const MAX_MICROTASKS_PER_CALL = 12;

/** The gate through which every call of one mount passes. */
export class SimulatedProcess {
  isKilled = false;
  openFiles = 0;
  readonly mappings: SimulatedMapping[] = [];

  constructor(readonly device: Device) {}

  /** Throws if the call must fail, after `onFault` has left the damage that such a failure leaves. */
  enter(call: DiskCall, onFault?: () => void): void {
    this.#checkAlive(call);
    const fault = this.device.admit(call);
    // An observer of calls may have killed the process just now.
    this.#checkAlive(call);
    if (!fault) return;
    onFault?.();
    throw fault;
  }

  /** Waits for a seeded number of microtasks, so that calls overtake one another in the same way on every run. */
  async later<T>(complete: () => T): Promise<T> {
    for (let left = this.isKilled ? 0 : below(this.device.random, MAX_MICROTASKS_PER_CALL); left >= 0; left--) {
      await undefined;
    }
    return complete();
  }

  #checkAlive({ operation, path }: DiskCall): void {
    if (this.isKilled) throw systemError('EKILLED', operation, path);
  }
}
