import { AddressTable } from '@marquise/columns/internal';
import { type Address, PointReader, type Source } from '@marquise/types';
import { addressHalves, allEnded } from '@marquise/types/internal';
import { GroupQueue } from '../../group-queue.js';
import { persist } from '../../objects.js';
import { EXPIRED } from '../format/manifest.js';
import { encodeChanges, type SeriesChange } from '../format/series-changes.js';
import { findExpired } from '../read/expired.js';
import type { Replica } from '../read/replica.js';
import type { OwnChanges } from '../read/series-replica.js';
import { Log } from './log.js';

const COMMIT_BYTES = 2 * 2 ** 20;
/** A commit's changes to series are worked out and applied without a pause, so it has a few thousand at most. */
const CHANGE_BYTES = 512;
const NOTHING = new Uint8Array();

/** What is to become of the source at an address. It may be asked more than once. */
export interface Edit {
  readonly address: Address;
  change(current: Source | undefined): Source | undefined;
}

/** With what its `change` has thrown, if it has. */
type PendingEdit = Edit & { failure?: { error: unknown } };

interface Item {
  readonly body?: Uint8Array;
  readonly edits?: readonly PendingEdit[];
  readonly task?: () => Promise<void>;
}

export interface WriterHooks {
  /** Makes the origin if need be, and holds writers back while flushing lags. */
  before(): Promise<void>;
  after(): void;
}

/** Commits one server's changes to one origin, in the order of their calls. */
export class Writer {
  readonly #queue = new GroupQueue<Item>(COMMIT_BYTES, (items) => this.#commit(items));
  readonly #log: Log;
  /** How many edits wait, and how many sources the commit that is being worked out adds. */
  #queuedCount = 0;
  #stagedCount: number | undefined;

  constructor(
    private readonly replica: Replica,
    private readonly hooks: WriterHooks,
  ) {
    this.#log = new Log(replica.head);
  }

  /** The sources that the table does not have yet. It is exact for a `change`, and may be too high otherwise. */
  get pendingCount(): number {
    return this.#stagedCount ?? this.#queuedCount;
  }

  write(body: Uint8Array): Promise<void> {
    return allEnded(piecesOf(body).map((piece) => this.#queue.add({ body: piece }, piece.length)));
  }

  async edit(given: readonly Edit[]): Promise<void> {
    const edits: PendingEdit[] = given.map((edit) => ({ ...edit }));
    const commits: Promise<void>[] = [];
    for (let at = 0; at < edits.length; at += COMMIT_BYTES / CHANGE_BYTES) {
      const slice = edits.slice(at, at + COMMIT_BYTES / CHANGE_BYTES);
      commits.push(this.#queue.add({ edits: slice }, CHANGE_BYTES * slice.length));
    }
    this.#queuedCount += edits.length;
    await allEnded(commits).finally(() => {
      this.#queuedCount -= edits.length;
    });
    for (const { failure } of edits) if (failure) throw failure.error;
  }

  /** Runs a task after the earlier changes, and before the later ones. */
  alone(task: () => Promise<void>): Promise<void> {
    return this.#queue.add({ task }, Number.POSITIVE_INFINITY);
  }

  idle(): Promise<void> {
    return this.#queue.idle();
  }

  async #commit(items: readonly Item[]): Promise<void> {
    if (items[0].task) return items[0].task();
    await this.hooks.before();
    const bodies = items.flatMap(({ body }) => body ?? []);
    const body = bodies.length === 1 ? bodies[0] : Buffer.concat(bodies);
    const edits = items.flatMap(({ edits = [] }) => edits);
    // An edit that changes nothing commits nothing, so no conflict would show that it had seen a stale table.
    if (edits.length > 0) await this.replica.head.refresh();
    await this.#store(edits, body);
    if (body.length > 0 && this.replica.head.contents.manifest.shards[EXPIRED]) await this.#revive(body);
    this.hooks.after();
  }

  async #store(allEdits: readonly PendingEdit[], wholeBody: Uint8Array): Promise<void> {
    const { head, series } = this.replica;
    let [edits, body] = [allEdits, wholeBody];
    await persist(head.context, head.name, async () => {
      const changes = edits.length > 0 ? await series.catchUp(() => this.#stage(edits)) : [];
      if (changes.length === 0 && body.length === 0) return true;
      const own: OwnChanges = { changes };
      series.own = own;
      await this.#log.commit(changes.length > 0 ? encodeChanges(changes) : NOTHING, body, (place) => {
        own.place = place;
      });
      body = NOTHING;
      const voided = series.isLoaded ? await series.catchUp(() => own.voided ?? this.#unmet(changes)) : new Set();
      edits = edits.filter(({ address }) => voided.has(address));
      return edits.length === 0 || undefined;
    });
  }

  /** What the edits make of the table as it is now, with one change for each address. */
  #stage(edits: readonly PendingEdit[]): SeriesChange[] {
    const { table } = this.replica.series;
    const staged = new Map<Address, SeriesChange>();
    this.#stagedCount = 0;
    for (const edit of edits) {
      const id = table.find(...addressHalves(edit.address));
      const stored = id >= 0 ? table.sourceOf(id) : undefined;
      const current = staged.has(edit.address) ? staged.get(edit.address)?.after : stored;
      try {
        const after = edit.change(current);
        staged.set(edit.address, { before: stored, after });
        this.#stagedCount += Number(after !== undefined) - Number(current !== undefined);
        edit.failure = undefined;
      } catch (error) {
        edit.failure = { error };
      }
    }
    this.#stagedCount = undefined;
    return [...staged.values()].filter(({ before, after }) => before?.dictText !== after?.dictText);
  }

  /** The addresses that are not as the changes would leave them. */
  #unmet(changes: readonly SeriesChange[]): Set<Address> {
    const { table } = this.replica.series;
    const isMet = ({ before, after }: SeriesChange): boolean =>
      after ? table.idOf(after) >= 0 : table.find(...addressHalves((before as Source).address)) < 0;
    return new Set(
      changes.filter((change) => !isMet(change)).map(({ before, after }) => ((before ?? after) as Source).address),
    );
  }

  /** It follows the commit, so it knows of every series that had expired by then. Later expiries see these points. */
  async #revive(body: Uint8Array): Promise<void> {
    const { series } = this.replica;
    await series.catchUp();
    const unknown = new AddressTable();
    for (const reader = new PointReader(body); reader.next(); ) {
      const { addressLow: low, addressHigh: high } = reader;
      if (series.table.find(low, high) < 0 && unknown.find(low, high) < 0) unknown.add(low, high);
    }
    if (unknown.count > 0) await this.#store((await findExpired(this.replica, unknown)).map(restoring), NOTHING);
  }
}

/** Gives an address this source, unless it has one. */
export function restoring(source: Source): Edit {
  return { address: source.address, change: (current) => current ?? source };
}

/** Whole points, in pieces that fit in a log. */
function piecesOf(body: Uint8Array): Uint8Array[] {
  if (body.length <= COMMIT_BYTES) return [body];
  const pieces: Uint8Array[] = [];
  let start = 0;
  for (const reader = new PointReader(body); reader.next(); ) {
    if (reader.end - start <= COMMIT_BYTES || reader.offset === start) continue;
    pieces.push(body.subarray(start, reader.offset));
    start = reader.offset;
  }
  return [...pieces, body.subarray(start)];
}
