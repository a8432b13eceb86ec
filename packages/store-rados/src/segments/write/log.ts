import { crc32 } from 'node:zlib';
import { persist, type Version } from '../../objects.js';
import type { Entry, Piece } from '../format/manifest.js';
import { newName } from '../format/names.js';
import type { Head } from '../head.js';

/** This server's log of one origin. Its bytes count only once an entry in the head names them. */
export class Log {
  #open: { name: string; version: Version; sizeBytes: number } | undefined;

  constructor(private readonly head: Head) {}

  /**
   * Stores changes to series and a write body, either of which may be empty. Calls must not overlap.
   * @param onPlaced Hears where they lie, before any reader can come across that.
   */
  async commit(series: Uint8Array, points: Uint8Array, onPlaced: (place: Omit<Entry, 'seq'>) => void): Promise<void> {
    const { head } = this;
    const { objects, tuning } = head.context;
    const bytes = series.length > 0 ? Buffer.concat([series, points]) : points;
    const pieceOf = (part: Uint8Array, offset: number): Piece | undefined =>
      part.length > 0 ? [offset, part.length, crc32(part)] : undefined;
    await persist(head.context, head.name, async () => {
      const open = this.#open;
      // After any failure the log is left, since a call that has timed out may still add to it.
      this.#open = undefined;
      const goesOn = open && open.sizeBytes + bytes.length <= tuning.logBytes && head.accepts(open.name, false);
      const [name, offset] = goesOn
        ? [open.name, open.sizeBytes]
        : [newName(head.origin, head.contents.manifest.epoch, 'log'), 0];
      const version = await (goesOn ? objects.append(name, bytes, open.version) : objects.swap(name, bytes, undefined));
      if (version === undefined) return undefined;
      const place = { log: name, series: pieceOf(series, offset), points: pieceOf(points, offset + series.length) };
      onPlaced(place);
      if (!(await head.commit(place, offset === 0))) return undefined;
      this.#open = { name, version, sizeBytes: offset + bytes.length };
      return true;
    });
  }
}
