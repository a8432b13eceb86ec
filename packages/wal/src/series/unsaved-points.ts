import type { WalEntry } from '../entries/entry.js';
import { isPadding, secondsOf } from './points.js';

/** What one segment holds of one series. */
interface Span {
  from: number;
  to: number;
  /** The `writes` count at its latest write. */
  lastWrite: number;
}

/** Which series still need which segment. It may overestimate, and never underestimates. */
export class UnsavedPoints {
  /** How many writes it has been told of. */
  writes = 0;
  readonly #segments = new Map<number, Map<string, Span>>();

  noteWrite(segment: number, key: string, seconds: readonly number[]): void {
    const spans = this.#segments.get(segment) ?? new Map<string, Span>();
    const span = spans.get(key) ?? { from: seconds[0], to: seconds[0], lastWrite: 0 };
    for (const time of seconds) {
      span.from = Math.min(span.from, time);
      span.to = Math.max(span.to, time);
    }
    span.lastWrite = ++this.writes;
    this.#segments.set(segment, spans.set(key, span));
  }

  /** Takes note of an entry that was found at start-up. */
  noteEntry(segment: number, entry: WalEntry): void {
    if (entry.type === 'write') {
      for (const [key, column] of entry.columns) if (!isPadding(key)) this.noteWrite(segment, key, secondsOf(column));
    } else if (entry.type === 'delete') {
      this.release(entry.keys, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
    } else if (entry.type === 'deleteRange') {
      this.release(entry.keys, Number(entry.range.from), Number(entry.range.to));
    }
  }

  /** These series no longer need what their first `writes` writes hold between two times. */
  release(keys: readonly string[], from: number, to: number, writes = this.writes): void {
    for (const spans of this.#segments.values()) {
      for (const key of keys) {
        const span = spans.get(key);
        if (span && span.lastWrite <= writes && from <= span.from && span.to <= to) spans.delete(key);
      }
    }
  }

  /** The series that have unsaved points in a segment. */
  holders(segment: number, isSaved: (key: string, seconds: number) => boolean): string[] {
    return [...(this.#segments.get(segment) ?? [])].filter(([key, { to }]) => !isSaved(key, to)).map(([key]) => key);
  }

  forget(segment: number): void {
    this.#segments.delete(segment);
  }
}
