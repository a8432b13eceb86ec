// The epochs of one kind of point in one origin, and how servers agree on them.
//
//   day map   | epoch u64 | bucket count u64 | ...
//   latest    | the greatest time so far u64 |
//
// No stored point may ever come to belong to a newer epoch. So:
//
//   a writer   1. raises the marker   2. touches the day map, if it is as known   3. places its points
//   a roller   1. notes the map's version   2. reads the marker   3. appends it, if the version is the same
//
// Either the roller sees the raised marker, or the touch spoils its append, or the writer sees the new epoch.
import type { Origin } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import { damagedObject, shrunkObject } from '../../errors.js';
import type { Pool } from '../../librados/pool.js';
import { append, ifHolds, ifUnchanged, replaceWith, touch } from '../../librados/steps.js';
import type { Found } from '../../objects.js';
import { CHUNK_BYTES } from '../buckets.js';
import { dayMapName, type Epoch, latestName, MAX_BUCKETS, type PointKind, packWords, WORD_BYTES } from '../layout.js';
import { whenUnlocked, withLock } from '../locks.js';

const ENTRY_BYTES = 2 * WORD_BYTES;
/** No entry is all zeros, since none has a count of 0. */
const NO_ENTRY = new Uint8Array(ENTRY_BYTES);

export class Timeline {
  readonly #mapName: string;
  readonly #markerName: string;
  /** Vaultaire locks this object for a rollover of either kind. */
  readonly #gateName: string;
  #epochs: readonly Epoch[] = [];
  #mapBytes = 0;

  constructor(
    private readonly pool: Pool,
    origin: Origin,
    kind: PointKind,
  ) {
    this.#mapName = dayMapName(origin, kind);
    this.#markerName = latestName(origin, kind);
    this.#gateName = latestName(origin, 'simple');
  }

  /** The epochs as they are now, ascending. An origin that is not registered has none. */
  async load(): Promise<readonly Epoch[]> {
    // A marker comes after its map, so the map is looked for once more before it is taken for lost.
    if (!(await this.#catchUp()) && (await this.#readMarker()) > 0n && !(await this.#catchUp())) {
      throw damagedObject(this.#mapName, 'it is missing, though its origin has points');
    }
    return this.#epochs;
  }

  /** Makes the day map, unless there is one. */
  async register(buckets: number): Promise<void> {
    if ((await this.load()).length > 0) return;
    await this.pool.write(this.#mapName, ifUnchanged(undefined), append(packEpochs([{ start: 0n, buckets }])));
    await this.#catchUp();
  }

  /** Resolves with epochs in which every time up to `latest` has its place for good. */
  async epochsThrough(latest: bigint): Promise<readonly Epoch[]> {
    const { pool } = this;
    const hasRaised = await pool.persist(this.#markerName, async () => {
      const marker = await this.#readMarker();
      if (marker >= latest) return false;
      const steps = [whenUnlocked('exclusive'), ifHolds(packWords([marker]), 0), replaceWith(packWords([latest]))];
      return (await pool.write(this.#markerName, ...steps)) || undefined;
    });
    // Waiting out a rollover keeps our touches from spoiling it for ever, and Vaultaire's own has no other guard.
    if (!hasRaised || this.#markerName !== this.#gateName) await pool.write(this.#gateName, whenUnlocked('shared'));
    return pool.persist(this.#mapName, async () => {
      if (await pool.write(this.#mapName, ifHolds(NO_ENTRY, this.#mapBytes), touch)) return this.#epochs;
      await this.#catchUp();
      return undefined;
    });
  }

  /** Adds the epochs that `choose` gives, in ascending order, less those that would take over a stored point. */
  extend(choose: (newest: Epoch, latest: bigint) => readonly Epoch[]): Promise<readonly Epoch[]> {
    const { pool } = this;
    return withLock(pool, this.#gateName, () =>
      pool.persist(this.#mapName, async () => {
        const found = await this.#catchUp();
        const newest = this.#epochs[this.#epochs.length - 1];
        const latest = await this.#readMarker();
        const added = choose(newest, latest).filter(({ start }) => start >= latest && start > newest.start);
        if (added.length === 0) return added;
        if (!(await pool.write(this.#mapName, ifUnchanged(found), append(packEpochs(added))))) return undefined;
        await this.#catchUp();
        return added;
      }),
    );
  }

  async #readMarker(): Promise<bigint> {
    const found = await this.pool.read(this.#markerName, 0, WORD_BYTES);
    if (!found || found.sizeBytes === 0) return 0n;
    if (found.sizeBytes === WORD_BYTES) return viewOf(found.bytes).getBigUint64(0, true);
    throw damagedObject(this.#markerName, `it has ${found.sizeBytes} bytes, and a time has ${WORD_BYTES}`);
  }

  /** Reads only what the map has gained. */
  async #catchUp(): Promise<Found | undefined> {
    for (;;) {
      const start = this.#mapBytes;
      const found = await this.pool.read(this.#mapName, start, CHUNK_BYTES);
      if ((found?.sizeBytes ?? 0) < start) throw shrunkObject(this.#mapName);
      if (!found) return undefined;
      this.#take(found.bytes.subarray(this.#mapBytes - start));
      if (this.#mapBytes < found.sizeBytes) continue;
      if (this.#epochs[0]?.start !== 0n) throw damagedObject(this.#mapName, 'it has no epoch 0');
      return found;
    }
  }

  #take(entries: Uint8Array): void {
    if (entries.length === 0) return;
    if (entries.length % ENTRY_BYTES !== 0) throw damagedObject(this.#mapName, 'its last entry is cut off');
    const epochs = [...this.#epochs];
    for (let at = 0, view = viewOf(entries); at < entries.length; at += ENTRY_BYTES) {
      const start = view.getBigUint64(at, true);
      const buckets = Number(view.getBigUint64(at + WORD_BYTES, true));
      if (buckets < 1 || buckets > MAX_BUCKETS) throw damagedObject(this.#mapName, `an epoch has ${buckets} buckets`);
      // Vaultaire takes entries in any order, and the last of two for one epoch.
      const place = epochs.findLastIndex((epoch) => epoch.start < start) + 1;
      epochs.splice(place, epochs[place]?.start === start ? 1 : 0, { start, buckets });
    }
    this.#epochs = epochs;
    this.#mapBytes += entries.length;
  }
}

function packEpochs(epochs: readonly Epoch[]): Uint8Array {
  return packWords(epochs.flatMap(({ start, buckets }) => [start, BigInt(buckets)]));
}
