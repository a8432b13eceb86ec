// Group commit, shared fairly between origins: however much one of them sends, another waits for one round at most.

import { type Origin, PointReader } from '@marquise/types';
import { soon } from '@marquise/types/internal';

const PIECE_BYTES = 256 * 1024;
const PIECES_PER_ROUND = 8;

/** A part of a write body, cut between two points. */
export interface Piece {
  readonly origin: Origin;
  readonly body: Uint8Array;
  /** Fails the write that it is a part of. */
  fail(error: unknown): void;
}

interface Write {
  readonly body: Uint8Array;
  /** How much has been taken into rounds. */
  taken: number;
  hasFailed: boolean;
  resolve(): void;
  reject(error: unknown): void;
}

/** Writes that came before one barrier. */
interface Stage {
  readonly writes: Map<Origin, Write[]>;
  barrier?: () => void;
}

export class WriteQueue {
  readonly #stages: Stage[] = [];
  readonly #pieceBytes: number;
  readonly #roundBytes: number;
  #isRunning = false;

  /** @param commit Stores the pieces in their order. If it rejects, all of their writes fail. */
  constructor(
    private readonly commit: (pieces: readonly Piece[]) => Promise<void>,
    maxRoundBytes: number,
  ) {
    this.#roundBytes = Math.min(maxRoundBytes, PIECES_PER_ROUND * PIECE_BYTES);
    this.#pieceBytes = Math.min(this.#roundBytes, PIECE_BYTES);
  }

  /** The writes of one origin take effect in the order of their calls. */
  write(origin: Origin, body: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      const { writes } = this.#openStage();
      const write = { body, taken: 0, hasFailed: false, resolve, reject };
      if (!writes.get(origin)?.push(write)) writes.set(origin, [write]);
    });
  }

  /** Calls `task` after all earlier writes have ended, and before any later one begins. Those do not wait for its result. */
  between<T>(task: () => T | Promise<T>): Promise<T> {
    return new Promise((resolve) => {
      this.#openStage().barrier = () => resolve((async () => task())());
    });
  }

  #openStage(): Stage {
    if (this.#stages.length === 0 || this.#stages[this.#stages.length - 1].barrier)
      this.#stages.push({ writes: new Map() });
    // Starting a moment later lets a loop of writes share the first round too.
    if (!this.#isRunning) soon(() => void this.#run());
    this.#isRunning = true;
    return this.#stages[this.#stages.length - 1];
  }

  async #run(): Promise<void> {
    for (let stage = this.#stages[0]; stage; stage = this.#stages[0]) {
      if (stage.writes.size > 0) await this.#round(stage.writes);
      else this.#stages.shift()?.barrier?.();
    }
    this.#isRunning = false;
  }

  async #round(waiting: Map<Origin, Write[]>): Promise<void> {
    const pieces: Piece[] = [];
    const ended: Write[] = [];
    let sizeBytes = 0;
    // An origin that has more goes to the back of the map, which this loop then reaches again.
    for (const [origin, writes] of waiting) {
      if (sizeBytes >= this.#roundBytes) break;
      let done = 0;
      for (const shareEnd = sizeBytes + this.#pieceBytes; done < writes.length && sizeBytes < shareEnd; ) {
        const write = writes[done];
        if (!write.hasFailed) sizeBytes += pieces[pieces.push(this.#cut(origin, write)) - 1].body.length;
        if (write.hasFailed || write.taken === write.body.length) ended.push(writes[done++]);
      }
      waiting.delete(origin);
      if (done < writes.length) waiting.set(origin, done > 0 ? writes.slice(done) : writes);
    }
    try {
      if (pieces.length > 0) await this.commit(pieces);
    } catch (error) {
      for (const piece of pieces) piece.fail(error);
    }
    for (const write of ended) write.resolve();
  }

  #cut(origin: Origin, write: Write): Piece {
    const start = write.taken;
    write.taken = write.body.length;
    if (write.taken - start > this.#pieceBytes) {
      const reader = new PointReader(write.body);
      for (reader.end = start; reader.end - start < this.#pieceBytes; ) reader.next();
      write.taken = reader.end;
    }
    const fail = (error: unknown): void => {
      write.hasFailed = true;
      // The rest of the round may still be reading the body.
      write.resolve = () => write.reject(error);
    };
    return { origin, body: write.body.subarray(start, write.taken), fail };
  }
}
