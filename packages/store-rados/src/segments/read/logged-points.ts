import { SerialQueue } from '@marquise/types/internal';
import { Memtable, pacerOf } from '@marquise/vault/internal';
import { type Entry, type Loss, lastSeqOf, type Manifest } from '../format/manifest.js';
import { type Head, untilFresh } from '../head.js';
import { readLogged } from './ranges.js';

/** All the points of an origin at one moment: those in the segments of a manifest, and the later ones in memory. */
export interface View {
  readonly manifest: Manifest;
  readonly memtable: Memtable;
  /** What damage has taken of logs. */
  readonly losses: readonly Loss[];
}

/** Adds the points of entries to a memtable, in their order. */
export async function replay(
  head: Head,
  entries: readonly Entry[],
  { memtable, losses }: { memtable: Memtable; losses: Loss[] },
): Promise<void> {
  const pacer = pacerOf(head.context.clock);
  for await (const [, body] of readLogged(head, entries, 'points', (loss) => losses.push(loss))) {
    memtable.add(head.origin, body);
    if (pacer.isDue) await pacer.pause();
  }
}

/** A copy of the points that are still in the servers' logs. It is made for the first query, and then kept up. */
export class LoggedPoints {
  #copy: { flushed: number; seq: number; memtable: Memtable; losses: Loss[] } | undefined;
  readonly #queue = new SerialQueue();

  constructor(private readonly head: Head) {}

  /** With at least all that the head is known to have now. */
  view(): Promise<View> {
    return this.#queue.run(() => untilFresh(() => this.#catchUp()));
  }

  /** Frees the copy if it has been flushed. */
  trim(): void {
    if (this.#copy?.flushed !== this.head.contents.manifest.flushed) this.#copy = undefined;
  }

  async #catchUp(): Promise<View> {
    const { head } = this;
    const { contents } = head;
    const { manifest, entries } = contents;
    this.trim();
    const { flushed } = manifest;
    const copy = this.#copy ?? { flushed, seq: flushed, memtable: new Memtable(head.context.keep), losses: [] };
    // After a failure it is not known which entries it has, and a query could see some of them undo later ones.
    this.#copy = undefined;
    await replay(head, entries.slice(copy.seq - flushed), copy);
    this.#copy = { ...copy, seq: lastSeqOf(contents) };
    return { manifest, memtable: copy.memtable, losses: [...manifest.losses, ...copy.losses] };
  }
}
