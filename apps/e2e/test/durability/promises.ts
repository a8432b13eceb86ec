// What a simulated history has told and been promised, and the checks of a vault against that.
// Every point carries its own number as its value, so each can be recognised wherever it turns up.
import { type Kind, type Point, showTags, type Tags } from '@marquise/types';

export class BrokenPromise extends Error {
  override readonly name = 'BrokenPromise';
}

export interface Told {
  readonly id: number;
  readonly tags: Tags;
  readonly kind: Kind;
  /** Undefined for the default time. */
  readonly time: bigint | undefined;
  readonly atMs: number;
  /** `spooled` lasts until the next power cut. */
  state: 'accepted' | 'spooled' | 'synced' | 'flushed';
  isAcknowledged: boolean;
  /** The history has destroyed a file that it may have been in, and that was reported or could not be. */
  isExcused: boolean;
}

export function idOf({ value }: Point): number {
  return Number(value);
}

/** The destination refuses these for good. */
export function isBad({ tags }: { tags: Tags }): boolean {
  return tags.metric === 'bad';
}

/** Points with the same place overwrite one another. */
function placeOf({ id, tags, kind, time }: Told): string {
  return `${showTags(tags)} ${kind} ${time ?? `#${id}`}`;
}

export class Promises {
  readonly told: Told[] = [];
  /** How many points the clients have announced as dropped. */
  dropped = 0;
  /** A spool has announced that it failed, after which a resend may undo a later write. */
  isOrderWaived = false;

  add(point: Omit<Told, 'id' | 'state' | 'isAcknowledged' | 'isExcused'>): Told {
    const told: Told = { ...point, id: this.told.length, state: 'accepted', isAcknowledged: false, isExcused: false };
    this.told.push(told);
    return told;
  }

  raise(points: readonly Told[], state: Told['state']): void {
    const order = ['accepted', 'spooled', 'synced', 'flushed'];
    for (const point of points) if (order.indexOf(point.state) < order.indexOf(state)) point.state = state;
  }

  excuse(points: readonly Told[]): void {
    for (const point of points) point.isExcused = true;
  }

  powerCut(): void {
    for (const point of this.told) if (point.state === 'spooled') point.state = 'accepted';
  }

  /** Throws unless someone told exactly this point. */
  recognise(point: Point): Told {
    const told = this.told[idOf(point)];
    const isSame = told?.kind === point.kind && showTags(told.tags) === showTags(point.tags);
    if (isSame && (told.time ?? point.time) === point.time) return told;
    throw new BrokenPromise(`Invented: ${point.kind} ${point.value} at ${point.time} in {${showTags(point.tags)}}`);
  }

  /** At the moment when a flush of these resolves. */
  checkFlushed(points: readonly Told[]): void {
    this.#checkFew(
      'Flushed and not acknowledged',
      points.filter((point) => !point.isAcknowledged && !isBad(point)),
    );
  }

  /** Holds at any time, with nothing resent yet. */
  checkAcknowledged(stored: readonly Point[]): void {
    const latest = this.#latestByPlace(stored);
    const lost = this.told.filter((point) => point.isAcknowledged && !latest.has(placeOf(point)));
    if (lost.length > 0) throw new BrokenPromise(`Acknowledged and lost: ${lost.map(({ id }) => id)}`);
  }

  /** Holds once every spool is drained. */
  checkAll(stored: readonly Point[], setAside: readonly Point[]): void {
    this.checkAcknowledged(stored);
    const latest = this.#latestByPlace([...stored, ...new Map(setAside.map((point) => [idOf(point), point])).values()]);
    const promised = this.told.filter(({ state }) => state !== 'accepted');
    this.#checkFew(
      'Promised and lost',
      promised.filter((point) => !latest.has(placeOf(point))),
    );
    if (this.isOrderWaived || this.dropped > 0) return;
    const undone = promised.filter((point) => (latest.get(placeOf(point)) as number) < point.id);
    if (undone.length > 0) throw new BrokenPromise(`Overwritten by an earlier write: ${undone.map(({ id }) => id)}`);
  }

  #checkFew(problem: string, absent: readonly Told[]): void {
    const missing = absent.filter(({ isExcused }) => !isExcused);
    if (missing.length <= this.dropped) return;
    throw new BrokenPromise(`${problem}, with ${this.dropped} announced as dropped: ${missing.map(({ id }) => id)}`);
  }

  #latestByPlace(points: readonly Point[]): Map<string, number> {
    const latest = new Map<string, number>();
    for (const point of points) {
      const told = this.recognise(point);
      if (latest.has(placeOf(told))) throw new BrokenPromise(`Stored twice: ${told.id}`);
      latest.set(placeOf(told), told.id);
    }
    return latest;
  }
}
