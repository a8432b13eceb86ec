import type { Clock } from '@marquise/types';
import { allEnded, ignore, SerialQueue } from '@marquise/types/internal';
import type { Objects } from '../objects.js';

const DELETES_AT_ONCE = 64;

/** Deletes objects that no head can ever name again, after a grace. What it fails to delete, a later sweep finds. */
export class Trash {
  /** Each batch that waits, with the function that cancels its timer. */
  readonly #batches = new Map<readonly string[], () => void>();
  readonly #queue = new SerialQueue();

  constructor(
    private readonly objects: Objects,
    private readonly clock: Clock,
    private readonly graceMs: number,
  ) {}

  add(names: readonly string[]): void {
    if (names.length > 0)
      this.#batches.set(
        names,
        this.clock.after(this.graceMs, () => this.#delete([names]).catch(ignore)),
      );
  }

  /** Deletes all that waits, now. */
  empty(): Promise<void> {
    return this.#delete([...this.#batches.keys()]);
  }

  #delete(batches: readonly (readonly string[])[]): Promise<void> {
    for (const batch of batches) {
      this.#batches.get(batch)?.();
      this.#batches.delete(batch);
    }
    const names = [...new Set(batches.flat())];
    return this.#queue.run(async () => {
      while (names.length > 0) await allEnded(names.splice(-DELETES_AT_ONCE).map((name) => this.objects.delete(name)));
    });
  }
}
