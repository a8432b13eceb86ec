import type { Run } from '@marquise/columns/internal';
import { decodeIndex, FileWriter, pacerOf } from '@marquise/vault/internal';
import type { Blob, Manifest, SegmentInfo } from '../format/manifest.js';
import { newName } from '../format/names.js';
import { encodeRecord } from '../format/records.js';
import { type Head, StaleError } from '../head.js';

type Kind = Parameters<typeof newName>[2];
type ManifestEdit = (manifest: Manifest) => Manifest | undefined;

class CountingWriter extends FileWriter {
  points = 0;

  override add(run: Run, isAlone?: boolean): void {
    this.points += run.end - run.start;
    super.add(run, isAlone);
  }
}

/** New blobs, which nobody sees until one change of the manifest names them all. */
export class Draft {
  readonly #stripes: string[] = [];

  private constructor(private readonly head: Head) {}

  /**
   * Has `write` make blobs and say how they change the manifest. False if another server's work came first, and then
   * nothing has changed.
   */
  static async commit(head: Head, write: (draft: Draft) => Promise<ManifestEdit>): Promise<boolean> {
    const draft = new Draft(head);
    const discard = (): false => {
      head.context.trash.add(draft.#stripes);
      return false;
    };
    let edit: ManifestEdit;
    try {
      edit = await write(draft);
    } catch (error) {
      discard();
      if (error instanceof StaleError) return false;
      throw error;
    }
    // If this throws, the change may have been made or may yet be, so the blobs are left for a sweep to judge.
    return (await head.edit(edit, draft.#stripes)) || discard();
  }

  /** Undefined if `fill` gives it no point. */
  async segment(fill: (writer: FileWriter) => Promise<void>): Promise<SegmentInfo | undefined> {
    const { origin, context } = this.head;
    const blob = this.#begin('points');
    const writer = new CountingWriter(blob.append, pacerOf(context.clock));
    await fill(writer);
    if (writer.points === 0) return undefined;
    const index = await writer.finish();
    const { minTime = 0, maxTime = 0 } = decodeIndex(index)?.get(origin) ?? {};
    const flush = { flushes: 1, flushedMs: context.clock.now(), deletes: [] };
    return { ...(await blob.end()), indexBytes: index.length, minTime, maxTime, points: writer.points, ...flush };
  }

  async records(kind: Kind, records: Iterable<readonly Uint8Array[]>): Promise<Blob> {
    const blob = this.#begin(kind);
    for (const parts of records) await blob.append(encodeRecord(parts));
    return blob.end();
  }

  #begin(kind: Kind): { append(bytes: Uint8Array): Promise<void>; end(): Promise<Blob> } {
    const { origin, context, contents } = this.head;
    const { stripeBytes } = context.tuning;
    const name = newName(origin, contents.manifest.epoch, kind);
    let waiting: Uint8Array[] = [];
    let [sizeBytes, storedBytes] = [0, 0];
    const store = async (leastBytes: number): Promise<void> => {
      if (sizeBytes - storedBytes < leastBytes) return;
      let bytes = Buffer.concat(waiting);
      for (; bytes.length >= leastBytes; bytes = bytes.subarray(stripeBytes)) {
        const stripe = `${name}.${storedBytes / stripeBytes}`;
        this.#stripes.push(stripe);
        await context.objects.put(stripe, bytes.subarray(0, stripeBytes));
        storedBytes += stripeBytes;
      }
      waiting = [bytes];
    };
    return {
      append(bytes) {
        waiting.push(Buffer.from(bytes));
        sizeBytes += bytes.length;
        return store(stripeBytes);
      },
      end: () => store(1).then(() => ({ name, sizeBytes, stripeBytes })),
    };
  }
}
