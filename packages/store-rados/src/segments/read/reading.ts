import { type ScanRequest, Span } from '@marquise/columns/internal';
import { TimeStamp } from '@marquise/types';
import { ignore } from '@marquise/types/internal';
import { type Damage, errorOf, type FilePart, Tombstone, type Window } from '@marquise/vault/internal';
import { type Blob, type Manifest, type SegmentInfo, type Shards, windowOfKey } from '../format/manifest.js';
import { type Head, StaleError } from '../head.js';
import { Cache, type LoadedPage } from './cache.js';
import { readRecords } from './ranges.js';
import { byAddress, inFileOrder, type Position, type ReadAhead } from './read-ahead.js';
import { MissingPage, Segment } from './segment.js';

export const ALL_TIME = { from: TimeStamp.MIN, to: TimeStamp.MAX };
/** A pass over whole segments has a cache of its own, with this much for each. */
const PASS_BYTES = 3 * 2 ** 20;

/** The segments of one window that have points in the range. */
export interface ShardRead {
  readonly window: Window;
  readonly segments: readonly SegmentInfo[];
  /** Once their indexes have been read. */
  parts?: FilePart[];
}

class MissingIndexes extends Error {
  constructor(readonly shard: ShardRead) {
    super();
  }
}

/** What all the cursors of one query or merge read. It loads what they find missing. */
export class Reading {
  readonly span: Span;
  /** In the order of reading. The list is replaced if its segments are. */
  shards: readonly ShardRead[];
  readonly #readAhead: ReadAhead;
  readonly #opened = new Set<Segment>();
  readonly #damagedTombstones: Damage[] = [];

  /** @param renew Chooses the segments again if some have been replaced. Without it, that throws a `StaleError`. */
  constructor(
    readonly head: Head,
    private readonly cache: Cache,
    shards: Shards,
    readonly request: ScanRequest,
    private readonly renew?: (manifest: Manifest) => Shards,
    readAhead?: ReadAhead,
  ) {
    this.span = new Span(request.range);
    this.shards = this.#choose(shards);
    // A cursor goes through all the shards for each address, so what is read ahead in one must outlast the others.
    this.#readAhead = readAhead ?? byAddress(request, cache.maxBytes / 4 / Math.max(1, this.shards.length));
  }

  /** For one pass over all of some segments of one shard, past the store's cache. `damage` tells what it has met. */
  static whole(head: Head, key: string, segments: readonly SegmentInfo[]): Reading {
    const request = { range: ALL_TIME, descending: false, onLoss: ignore };
    return new Reading(
      head,
      new Cache(PASS_BYTES * segments.length),
      { [key]: segments },
      request,
      undefined,
      inFileOrder,
    );
  }

  get damage(): Damage[] {
    return [...this.#damagedTombstones, ...[...this.#opened].flatMap((segment) => [...segment.damage.values()])];
  }

  readonly onLoss = (damage: Damage): void => this.request.onLoss(errorOf(damage));

  /** For use in a step. */
  partsOf(shard: ShardRead): FilePart[] {
    if (shard.parts) return shard.parts;
    throw new MissingIndexes(shard);
  }

  /** Runs a step that can be repeated, until it finds all that it needs in memory. It waits only if it has to. */
  run<T>(step: () => T, position?: Position): T | Promise<T> {
    try {
      return step();
    } catch (error) {
      return this.#runAgain(step, position, error);
    }
  }

  async #runAgain<T>(step: () => T, position: Position | undefined, firstError: unknown): Promise<T> {
    // The step gets further each time, however small the cache, since these are put back before every try.
    const needed: LoadedPage[] = [];
    for (let miss = firstError; ; ) {
      this.request.signal?.throwIfAborted();
      let loaded: LoadedPage[] = [];
      try {
        if (miss instanceof MissingIndexes) await this.#open(miss.shard);
        else if (miss instanceof MissingPage) loaded = await this.#load(miss, position, needed);
        else throw miss;
      } catch (error) {
        if (!(error instanceof StaleError && this.renew)) throw error;
        this.shards = this.#choose(this.renew(this.head.contents.manifest));
      }
      this.cache.admit([...needed, ...loaded]);
      try {
        return step();
      } catch (error) {
        miss = error;
      }
    }
  }

  async #load(miss: MissingPage, position: Position | undefined, needed: LoadedPage[]): Promise<LoadedPage[]> {
    const loads = Array.from(this.#readAhead(miss, position), ([segment, pages]) => segment.load(pages));
    const loaded = (await Promise.all(loads)).flat();
    needed.push(...loaded.filter(({ section, index }) => section === miss.segment.section && index === miss.index));
    return loaded;
  }

  async #open(shard: ShardRead): Promise<void> {
    const { head, cache } = this;
    const partOf = async (info: SegmentInfo): Promise<FilePart[]> => {
      const [file, ...tombstones] = await Promise.all([
        cache.open(info.name, 2 * info.indexBytes, () => Segment.open(head, info, shard.window)),
        ...info.deletes.map((blob) => this.#tombstonesOf(blob)),
      ]);
      this.#opened.add(file);
      if (file.loss) this.onLoss(file.loss);
      return file.section ? [{ file, section: file.section, tombstones: tombstones.flat() }] : [];
    };
    shard.parts = (await Promise.all(shard.segments.map(partOf))).flat();
  }

  async #tombstonesOf(blob: Blob): Promise<Tombstone[]> {
    const tombstones = await this.cache.open(blob.name, 2 * blob.sizeBytes, async () =>
      Array.from(await readRecords(this.head, blob, ignore), (content) => new Tombstone(0, content)),
    );
    if (tombstones.length > 0) return tombstones;
    const damage = {
      path: blob.name,
      offset: 0,
      problem: 'it is unreadable, so deleted points are back',
      lost: 'points',
    } as const;
    this.#damagedTombstones.push(damage);
    this.onLoss(damage);
    return [];
  }

  #choose(shards: Shards): ShardRead[] {
    const { span } = this;
    const chosen = Object.entries(shards).flatMap(([key, all]) => {
      const window = windowOfKey(key);
      const segments = all.filter(
        ({ minTime, maxTime }) => minTime <= span.highIn(window.era) && maxTime >= span.lowIn(window.era),
      );
      return segments.length > 0 ? [{ window, segments }] : [];
    });
    const sign = this.request.descending ? -1 : 1;
    return chosen.sort((a, b) => sign * (a.window.firstWeek - b.window.firstWeek));
  }
}
