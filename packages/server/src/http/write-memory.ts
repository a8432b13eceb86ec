import type { ServerLimits } from '../limits.js';
import { tooLarge } from './body.js';
import { HttpError } from './call.js';

/** Says how much memory a request holds by now. It throws if there is no room for that. */
export type Hold = (bytes: number) => void;

/** One budget for the memory of all unanswered writes of a port, whatever their protocol. */
export class WriteMemory {
  #heldBytes = 0;

  constructor(private readonly limits: ServerLimits) {}

  /** What `write` holds is given back when it ends. */
  async lend(write: (hold: Hold) => Promise<void>): Promise<void> {
    const { limits } = this;
    let held = 0;
    const hold: Hold = (bytes) => {
      this.#heldBytes += bytes - held;
      held = bytes;
      if (bytes > limits.queueBytes) throw tooLarge('queueBytes', limits);
      if (this.#heldBytes <= limits.queueBytes) return;
      throw new HttpError(503, 'BUSY', 'Too many writes are waiting. Try again shortly.', { 'retry-after': '1' });
    };
    try {
      await write(hold);
    } finally {
      this.#heldBytes -= held;
    }
  }
}
