// The one object of an origin that decides what it holds. Every change to it is on condition that nobody else has made
// one, so all servers see one history, whatever their clocks and leases say. Two rules keep it from naming a deleted
// object: what has left it never returns, and nothing from before its floor enters.
import type { Origin } from '@marquise/types';
import { SerialQueue } from '@marquise/types/internal';
import { shrunkObject } from '../errors.js';
import { persist, readRest, type Version } from '../objects.js';
import { readRecord } from '../pool-record.js';
import type { Context } from './context.js';
import { decodeHead, encodeHead, encodeLine, TRAILER_BYTES, withEntries } from './format/head-lines.js';
import {
  type Contents,
  EMPTY_MANIFEST,
  type Entry,
  isFencedOff,
  keptPartsOf,
  lastSeqOf,
  type Manifest,
  objectsFreed,
  partsOf,
} from './format/manifest.js';
import { fixedName, wholeNameOf } from './format/names.js';

/** An object has been replaced and deleted. The head has been read since, and says where its content is now. */
export class StaleError extends Error {}

/** Runs a read again for as long as its objects are replaced under it. */
export async function untilFresh<T>(read: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof StaleError)) throw error;
    }
  }
}

export class Head {
  readonly name: string;
  /** The latest that this server knows. It is replaced, and never changed or set back. */
  contents: Contents = { manifest: EMPTY_MANIFEST, entries: [] };
  /** Undefined until the object has been seen. */
  #seen: { version: Version; sizeBytes: number; trailer: Buffer } | undefined;
  readonly #queue = new SerialQueue();
  #nextRead: Promise<Contents> | undefined;

  constructor(
    readonly origin: Origin,
    readonly context: Context,
  ) {
    this.name = fixedName(origin, 'head');
  }

  get exists(): boolean {
    return this.#seen !== undefined;
  }

  /** Resolves with all that any server had committed before the call. Callers share a read that has yet to start. */
  refresh(): Promise<Contents> {
    this.#nextRead ??= this.#queue.run(async () => {
      this.#nextRead = undefined;
      await this.#read();
      return this.contents;
    });
    return this.#nextRead;
  }

  async create(): Promise<void> {
    const { objects, clock } = this.context;
    await persist(this.context, this.name, async () => {
      await this.refresh();
      const manifest = { ...EMPTY_MANIFEST, epochMs: clock.now() };
      if (!this.exists) await objects.swap(this.name, encodeHead({ manifest, entries: [] }), undefined);
      return this.exists || undefined;
    });
  }

  /** Whether one more entry may name a log. A flush deletes a log once no entry names it. */
  accepts(log: string, isFirst: boolean): boolean {
    const { manifest, entries } = this.contents;
    return isFirst ? !isFencedOff(log, manifest) : entries.findLast((entry) => entry.log === log) !== undefined;
  }

  /** Adds an entry. False if its log is closed, and its bytes must be written again to a new one. */
  commit(place: Omit<Entry, 'seq'>, isFirst: boolean): Promise<boolean> {
    let triedSeq = Number.POSITIVE_INFINITY;
    return this.#change(async (version, sizeBytes) => {
      const { manifest, entries } = this.contents;
      // A try that was refused may have been made. If that entry has been flushed since, its log must not return.
      if (entries.some(({ seq, log }) => seq === triedSeq && log === place.log)) return true;
      if (triedSeq <= manifest.flushed || !this.accepts(place.log, isFirst)) return false;
      triedSeq = lastSeqOf(this.contents) + 1;
      const entry = { seq: triedSeq, ...place };
      const line = encodeLine(entry, manifest);
      const next = await this.context.objects.append(this.name, line, version);
      return next === undefined
        ? undefined
        : this.#take({ manifest, entries: [...entries, entry] }, next, sizeBytes, line);
    });
  }

  /**
   * Replaces the manifest with what `edit` makes of the latest one, and has the objects deleted that this frees.
   * False if `edit` gives nothing, or if the new objects are too old. The head then does not name them, and never will.
   */
  async edit(edit: (manifest: Manifest) => Manifest | undefined, added: readonly string[] = []): Promise<boolean> {
    let triedRevision = Number.POSITIVE_INFINITY;
    // Writing them took a while, and a try on an old manifest would look like one whose objects have come and gone.
    if (added.length > 0) await this.refresh();
    return this.#change(async (version) => {
      const before = this.contents;
      // A try that was refused may have been made. After a further change, its objects may even have left again.
      if (added.length > 0 && before.manifest.revision >= triedRevision) {
        const kept = keptPartsOf(before);
        if (added.some((name) => kept.has(wholeNameOf(name)))) return true;
        if (before.manifest.revision > triedRevision) return false;
      }
      const edited = added.some((name) => isFencedOff(name, before.manifest)) ? undefined : edit(before.manifest);
      if (!edited) return false;
      triedRevision = before.manifest.revision + 1;
      const manifest = { ...edited, revision: triedRevision };
      const after = { manifest, entries: before.entries.filter(({ seq }) => seq > manifest.flushed) };
      const bytes = encodeHead(after);
      const next = await this.context.objects.swap(this.name, bytes, version);
      if (next === undefined) return undefined;
      this.context.trash.add(objectsFreed(before, after));
      return this.#take(after, next, 0, bytes);
    });
  }

  /** For an object that lacks bytes. It returns only if that is damage. */
  async checkNeeded(name: string): Promise<void> {
    if (!partsOf(await this.refresh()).has(wholeNameOf(name))) throw new StaleError();
  }

  /** `attempt` gives undefined if another server came first. Nothing waits between a read and the attempt after it. */
  #change(attempt: (version: Version, sizeBytes: number) => Promise<boolean | undefined>): Promise<boolean> {
    let attempts = 0;
    return persist(this.context, this.name, () =>
      this.#queue.run(async () => {
        if (attempts++ > 0) await this.#read();
        return this.#seen ? attempt(this.#seen.version, this.#seen.sizeBytes) : false;
      }),
    );
  }

  async #read(): Promise<void> {
    const { objects } = this.context;
    const seen = this.#seen;
    if (seen) {
      const offset = seen.sizeBytes - TRAILER_BYTES;
      const rest = await readRest(objects, this.name, offset);
      if (rest?.version === seen.version) return;
      if (rest && seen.trailer.equals(rest.bytes.subarray(0, TRAILER_BYTES))) {
        this.#take(
          withEntries(this.name, this.contents, rest.bytes.subarray(TRAILER_BYTES)),
          rest.version,
          offset,
          rest.bytes,
        );
        return;
      }
    }
    let found = await readRest(objects, this.name);
    if (!found && !seen) {
      // A head is made before its origin is recorded, so it may have come between these two reads.
      if (!(await readRecord(objects))?.origins.includes(this.origin)) return;
      found = await readRest(objects, this.name);
    }
    const contents = found && decodeHead(this.name, found.bytes);
    if (!found || !contents || lastSeqOf(contents) < lastSeqOf(this.contents)) throw shrunkObject(this.name);
    this.#take(contents, found.version, 0, found.bytes);
  }

  /** `bytes` are the end of the object, from `offset` on. */
  #take(contents: Contents, version: Version, offset: number, bytes: Uint8Array): true {
    this.contents = contents;
    this.#seen = { version, sizeBytes: offset + bytes.length, trailer: Buffer.from(bytes.subarray(-TRAILER_BYTES)) };
    return true;
  }
}
