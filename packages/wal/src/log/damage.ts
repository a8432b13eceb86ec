/** A run of bytes that a reader had to skip. */
export interface Damage {
  readonly path: string;
  readonly offset: number;
  readonly skippedBytes: number;
  /** Nothing sound follows: the mark of a crash, or of a write that is still under way. */
  readonly tornTail: boolean;
}

export type DamageListener = (damage: Damage) => void;

/** Reports the gaps between the sound parts of a file, so that one run of damage is told once. */
export class GapReporter {
  readonly #path: string;
  readonly #onDamage: DamageListener | undefined;
  #soundUpTo: number;

  constructor(path: string, from: number, onDamage: DamageListener | undefined) {
    this.#path = path;
    this.#soundUpTo = from;
    this.#onDamage = onDamage;
  }

  sound(offset: number, end: number): void {
    this.#reportUpTo(offset, false);
    this.#soundUpTo = end;
  }

  finish(sizeBytes: number): void {
    this.#reportUpTo(sizeBytes, true);
  }

  #reportUpTo(end: number, tornTail: boolean): void {
    const offset = this.#soundUpTo;
    if (end > offset) this.#onDamage?.({ path: this.#path, offset, skippedBytes: end - offset, tornTail });
  }
}
