import { soon } from '@marquise/types/internal';

/** What a group commit drives. */
export interface Committer {
  /** Makes durable all that was written before the call. */
  commit(): Promise<void>;
  /** Called at once when `commit` fails. Waiters hear of the failure when this has finished. It must not reject. */
  recover(): Promise<void>;
}

/** Callers that share one commit. */
class Round {
  resolve!: () => void;
  reject!: (error: unknown) => void;
  readonly done = new Promise<void>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });
}

/** Runs one commit at a time. All who ask meanwhile share the next one. */
export class GroupCommit {
  readonly #committer: Committer;
  #running: Round | undefined;
  #next: Round | undefined;
  #isBusy = false;
  /** Whether something was written that no commit, finished or running, covers. */
  #hasNewWrites = false;
  /** Whether something was written since `sync` was last called. */
  #hasUnwatchedWrites = false;
  /** A failure that may have cost writes for which nobody was waiting yet. The next round hears of it. */
  #untoldFailure: { error: unknown } | undefined;

  constructor(committer: Committer) {
    this.#committer = committer;
  }

  noteWrite(): void {
    this.#hasNewWrites = true;
    this.#hasUnwatchedWrites = true;
  }

  sync(): Promise<void> {
    this.#hasUnwatchedWrites = false;
    if (!this.#hasNewWrites) return this.#running?.done ?? Promise.resolve();
    this.#next ??= new Round();
    if (!this.#isBusy) {
      this.#isBusy = true;
      // Starting a moment later lets a loop of writes share the first commit too.
      soon(() => void this.#runRounds());
    }
    return this.#next.done;
  }

  async #runRounds(): Promise<void> {
    for (let round = this.#takeNext(); round; round = this.#takeNext()) {
      this.#running = round;
      this.#hasNewWrites = false;
      const untold = this.#untoldFailure;
      this.#untoldFailure = undefined;
      try {
        await this.#committer.commit();
        this.#running = undefined;
        if (untold) round.reject(untold.error);
        else round.resolve();
      } catch (error) {
        await this.#fail(round, error);
      }
    }
    this.#isBusy = false;
  }

  /** The system reports a lost write once, so one made while the failed commit ran may be lost as well. */
  async #fail(round: Round, error: unknown): Promise<void> {
    const waiting = this.#takeNext();
    if (this.#hasUnwatchedWrites) this.#untoldFailure = { error };
    this.#running = undefined;
    this.#hasNewWrites = true;
    await this.#committer.recover();
    round.reject(error);
    waiting?.reject(error);
  }

  #takeNext(): Round | undefined {
    const round = this.#next;
    this.#next = undefined;
    return round;
  }
}
