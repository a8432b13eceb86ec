import { SeriesTable } from '@marquise/columns/internal';
import type { Address } from '@marquise/types';
import { SerialQueue, viewOf } from '@marquise/types/internal';
import { pacerOf, TableLoader } from '@marquise/vault/internal';
import { type Entry, type Loss, type SeriesBlob, seriesBlobsOf } from '../format/manifest.js';
import { applyChanges, decodeChanges, type SeriesChange } from '../format/series-changes.js';
import { type Head, untilFresh } from '../head.js';
import { lossAt, readLogged, readRecords } from './ranges.js';

/** A table with this many dead ids, and more than live ones, is loaded again from the next snapshot. */
const LEAST_DEAD = 10_000;

/** Changes that this server is committing. They need not be read back, and their writer learns how they fared. */
export interface OwnChanges {
  readonly changes: readonly SeriesChange[];
  /** Where they lie. */
  place?: Omit<Entry, 'seq'>;
  /** Stays undefined if they reached the table by way of a snapshot or a delta. */
  voided?: Set<Address>;
}

/** This server's copy of the series of an origin. It changes only by following the head. */
export class SeriesReplica {
  table = new SeriesTable();
  /** The last change that the table has. */
  seq = 0;
  isLoaded = false;
  own: OwnChanges | undefined;
  /** What this copy has missed because of damage. */
  #losses: Loss[] = [];
  #snapshotName: string | undefined;
  readonly #queue = new SerialQueue();

  constructor(private readonly head: Head) {}

  /** Once a flush has dropped a damaged object, the manifest tells of the loss until it is accepted. */
  get losses(): Loss[] {
    const { manifest, entries } = this.head.contents;
    const isListed = ({ name }: Loss): boolean =>
      entries.some(({ log }) => log === name) || seriesBlobsOf(manifest).some((blob) => blob.name === name);
    this.#losses = this.#losses.filter(isListed);
    return [...manifest.losses.filter(({ lost }) => lost === 'tags'), ...this.#losses];
  }

  /** Takes in all that the head is known to have now. `then` runs before any further change is applied. */
  catchUp<T = void>(then?: () => T): Promise<T> {
    return this.#queue.run(async () => {
      await untilFresh(() => this.#follow());
      this.isLoaded = true;
      return then?.() as T;
    });
  }

  /** Frees the table, which the next `catchUp` loads again. */
  unloadIf(isUnused: () => boolean): Promise<void> {
    return this.#queue.run(() => {
      if (!this.isLoaded || !isUnused()) return;
      this.table = new SeriesTable();
      this.seq = 0;
      this.isLoaded = false;
      this.own = undefined;
      this.#losses = [];
      this.#snapshotName = undefined;
    });
  }

  async #follow(): Promise<void> {
    const { head } = this;
    const { manifest, entries } = head.contents;
    const pacer = pacerOf(head.context.clock);
    if (manifest.snapshot && this.#needs(manifest.snapshot)) await this.#load(manifest.snapshot);
    for (const delta of manifest.deltas.filter(({ seq }) => seq > this.seq)) {
      for (const record of await this.#recordsOf(delta)) {
        const seq = viewOf(record).getFloat64(0, true);
        if (seq > this.seq) this.#apply(seq, decodeChanges(record.subarray(8)));
        if (pacer.isDue) await pacer.pause();
      }
      this.seq = delta.seq;
    }
    const unseen = entries.filter(({ seq, series }) => series && seq > this.seq);
    const { own } = this;
    const ownAt = unseen.findIndex(
      ({ log, series }) => log === own?.place?.log && series?.[0] === own.place.series?.[0],
    );
    await this.#replay(ownAt < 0 ? unseen : unseen.slice(0, ownAt));
    if (!own || ownAt < 0) return;
    own.voided = this.#apply(unseen[ownAt].seq, own.changes);
    await this.#replay(unseen.slice(ownAt + 1));
  }

  #needs({ name, seq }: SeriesBlob): boolean {
    const { count, liveCount } = this.table;
    return seq > this.seq || (name !== this.#snapshotName && count - liveCount > Math.max(LEAST_DEAD, liveCount));
  }

  async #load(snapshot: SeriesBlob): Promise<void> {
    const loader = new TableLoader();
    const pacer = pacerOf(this.head.context.clock);
    for (const record of await this.#recordsOf(snapshot)) {
      loader.add(record);
      if (pacer.isDue) await pacer.pause();
    }
    this.table = loader.finish().tables.get(this.head.origin) ?? new SeriesTable();
    this.seq = snapshot.seq;
    this.#snapshotName = snapshot.name;
  }

  async #replay(entries: readonly Entry[]): Promise<void> {
    const pacer = pacerOf(this.head.context.clock);
    for await (const [{ seq }, bytes] of readLogged(this.head, entries, 'series', (loss) => this.#losses.push(loss))) {
      this.#apply(seq, decodeChanges(bytes));
      if (pacer.isDue) await pacer.pause();
    }
    this.seq = entries.at(-1)?.seq ?? this.seq;
  }

  #apply(seq: number, changes: readonly SeriesChange[]): Set<Address> {
    this.seq = seq;
    return applyChanges(this.table, changes);
  }

  #recordsOf(blob: SeriesBlob): Promise<Iterable<Uint8Array>> {
    return readRecords(this.head, blob, (offset) => this.#losses.push(lossAt(blob.name, offset, 'tags')));
  }
}
