import {
  getCurrentTimeNanoseconds,
  LimitError,
  type Logger,
  type Origin,
  PointReader,
  TimeStamp,
} from '@marquise/types';
import { allEnded, codeOf, messageOf } from '@marquise/types/internal';
import { GroupQueue } from '../../group-queue.js';
import type { Pool } from '../../librados/pool.js';
import { append, create } from '../../librados/steps.js';
import { appendBlobs } from '../buckets.js';
import { type Epoch, latestName, POINT_KINDS, type PointKind, writeLockName } from '../layout.js';
import { withLock } from '../locks.js';
import type { ObjectSizes } from './object-sizes.js';
import { type ByKind, blobsOf, latestTimes, place, recordsOf, type Share, sliceBody } from './placement.js';
import type { Timeline } from './timeline.js';

/** Bounds how long sorting holds the event loop, and by how much one commit can overfill a bucket. */
const COMMIT_BYTES = 2 * 2 ** 20;
const DAY_NS = 86_400_000_000_000n;
const WHEN_FULL =
  'A past epoch cannot be divided. Raise osd_max_object_size in Ceph, or import the history into a folder and ' +
  'copy it to a new origin with "marquise migrate", which plans its epochs.';

export interface WriterSettings {
  readonly pool: Pool;
  readonly sizes: ObjectSizes;
  readonly rolloverBytes: number;
  /** For new epochs. Without it, each has as many as the one before. */
  readonly buckets?: number;
  readonly logger: Logger;
}

interface Slice {
  readonly bytes: Uint8Array;
  /** Where the points start that found their object full, and the name of that object. */
  readonly refused: Map<number, string>;
}

/** One group of slices on its way into the pool. */
interface Commit {
  readonly body: Uint8Array;
  readonly epochs: ByKind<readonly Epoch[]>;
  /** The kinds whose newest epoch has grown past the limit. */
  readonly toRollOver: Set<PointKind>;
  /** As in a slice. */
  readonly refused: Map<number, string>;
}

/** Writes the points of one origin. */
export class PointWriter {
  readonly #queue = new GroupQueue<Slice>(COMMIT_BYTES, (slices) => this.#commit(slices));
  readonly #epochsWarnedOf = new Set<bigint>();
  #hasLockObjects = false;

  constructor(
    private readonly origin: Origin,
    private readonly timelines: Record<PointKind, Timeline>,
    private readonly register: () => Promise<void>,
    private readonly settings: WriterSettings,
  ) {}

  /** If an object is full, the other points are stored, and then a `LimitError` lists those that were for it. */
  async write(body: Uint8Array): Promise<void> {
    const slices = sliceBody(body, COMMIT_BYTES).map((bytes): Slice => ({ bytes, refused: new Map() }));
    await allEnded(slices.map((slice) => this.#queue.add(slice, slice.bytes.length)));
    const [fullObject] = slices.find(({ refused }) => refused.size > 0)?.refused.values() ?? [];
    if (fullObject === undefined) return;
    throw new LimitError(
      'osd_max_object_size',
      `The Ceph object ${fullObject} is full. ${WHEN_FULL}`,
      indexesOf(slices),
    );
  }

  idle(): Promise<void> {
    return this.#queue.idle();
  }

  async #commit(slices: Slice[]): Promise<void> {
    await this.register();
    const body = Buffer.concat(slices.map(({ bytes }) => bytes));
    if (body.length === 0) return;
    await this.#createLockObjects();

    const commit: Commit = { body, epochs: await this.#epochsFor(body), toRollOver: new Set(), refused: new Map() };
    const shares = place(this.origin, body, commit.epochs);
    const blobsStarts = await this.#appendBlobs(commit, shares);
    await allEnded(shares.map((share) => this.#appendRecords(commit, share, blobsStarts.get(share))));
    for (const kind of commit.toRollOver) await this.#rollOver(kind, commit.epochs[kind]?.at(-1)?.start);

    let start = 0;
    for (const { bytes, refused } of commit.refused.size > 0 ? slices : []) {
      for (const reader = new PointReader(bytes); reader.next(); ) {
        const fullObject = commit.refused.get(start + reader.offset);
        if (fullObject) refused.set(reader.offset, fullObject);
      }
      start += bytes.length;
    }
  }

  /** Vaultaire's first write leaves these, whichever of them it needs. */
  async #createLockObjects(): Promise<void> {
    if (this.#hasLockObjects) return;
    const names = [writeLockName(this.origin), ...POINT_KINDS.map((kind) => latestName(this.origin, kind))];
    await allEnded(names.map((name) => this.settings.pool.write(name, create)));
    this.#hasLockObjects = true;
  }

  async #epochsFor(body: Uint8Array): Promise<ByKind<readonly Epoch[]>> {
    const latest = latestTimes(body);
    const epochs: ByKind<readonly Epoch[]> = {};
    const findEpochs = async (kind: PointKind): Promise<void> => {
      const time = latest[kind];
      if (time !== undefined) epochs[kind] = await this.timelines[kind].epochsThrough(time);
    };
    await allEnded(POINT_KINDS.map(findEpochs));
    return epochs;
  }

  /** Resolves with where the blobs of each share start. Blobs go first, so that no pointer is ever without its own. */
  async #appendBlobs(commit: Commit, shares: readonly Share[]): Promise<Map<Share, number>> {
    const { pool } = this.settings;
    const starts = new Map<Share, number>();
    const store = async (share: Share): Promise<void> => {
      const blobs = blobsOf(commit.body, share);
      try {
        const start = await appendBlobs(pool, share.blobs, blobs);
        starts.set(share, start);
        this.#weigh(commit, share, 'extended', start, blobs.length);
      } catch (error) {
        refuseIfFull(error, commit, share.blobs, share.extended.splice(0));
      }
    };
    const withBlobs = shares.filter(({ extended }) => extended.length > 0);
    if (withBlobs.length > 0) await withLock(pool, writeLockName(this.origin), () => allEnded(withBlobs.map(store)));
    return starts;
  }

  async #appendRecords(commit: Commit, share: Share, blobsStart = 0): Promise<void> {
    const records = recordsOf(commit.body, share, blobsStart);
    if (records.length === 0) return;
    const { pool, sizes } = this.settings;
    try {
      const sizeBytes = await sizes.before(share.records, records.length);
      await pool.write(share.records, append(records));
      this.#weigh(commit, share, 'simple', sizeBytes, records.length);
    } catch (error) {
      refuseIfFull(error, commit, share.records, [...share.extended, ...share.simple]);
    }
  }

  /** Acts on the size that an object had before an append. */
  #weigh({ epochs, toRollOver }: Commit, share: Share, kind: PointKind, sizeBytes: number, addedBytes: number): void {
    const { pool, rolloverBytes, logger } = this.settings;
    const { epochStart } = share;
    const isNewest = share[kind].length > 0 && epochStart === epochs[kind]?.at(-1)?.start;
    if (isNewest && sizeBytes > rolloverBytes) toRollOver.add(kind);
    if (2 * (sizeBytes + addedBytes) < pool.maxObjectBytes || this.#epochsWarnedOf.has(epochStart)) return;
    this.#epochsWarnedOf.add(epochStart);
    logger.warn(
      `The Ceph object ${kind === 'simple' ? share.records : share.blobs} has ${sizeBytes + addedBytes} of the ` +
        `${pool.maxObjectBytes} bytes that it may have, and further points for it will then be refused. ${WHEN_FULL}`,
    );
  }

  /** The points are stored by now, so a failure is not theirs. The next write tries again. */
  async #rollOver(kind: PointKind, fullEpoch: bigint | undefined): Promise<void> {
    const { buckets, logger } = this.settings;
    try {
      const [added] = await this.timelines[kind].extend((newest, latest) =>
        newest.start === fullEpoch ? [{ start: latest, buckets: buckets ?? newest.buckets }] : [],
      );
      if (!added || added.start < getCurrentTimeNanoseconds() + DAY_NS) return;
      logger.warn(
        `The origin ${this.origin} has a point at ${TimeStamp.show(TimeStamp.of(added.start))}, so it cannot roll ` +
          'over again before then, and its buckets will fill up. Fix the clock of its sender, and move to a new origin.',
      );
    } catch (error) {
      logger.warn(`The origin ${this.origin} could not start a new epoch: ${messageOf(error)}`);
    }
  }
}

function refuseIfFull(error: unknown, { refused }: Commit, object: string, offsets: readonly number[]): void {
  if (codeOf(error) !== 'EFBIG') throw error;
  for (const offset of offsets) refused.set(offset, object);
}

/** Which points were refused, counted through all slices. */
function indexesOf(slices: readonly Slice[]): number[] {
  const indexes: number[] = [];
  let index = 0;
  for (const { bytes, refused } of slices) {
    for (const reader = new PointReader(bytes); reader.next(); index++) {
      if (refused.has(reader.offset)) indexes.push(index);
    }
  }
  return indexes;
}
