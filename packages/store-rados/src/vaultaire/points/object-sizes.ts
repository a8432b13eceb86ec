import type { Pool } from '../../librados/pool.js';

const REMEMBERED_OBJECTS = 100_000;
/** Each server may miss this share of the limit that another has added. */
const UNSEEN_SHARE = 1 / 32;

/** How large objects are. Asking before every append would double the operations, so small appends are added up. */
export class ObjectSizes {
  readonly #known = new Map<string, { seenBytes: number; addedBytes: number }>();

  /** @param limitBytes The size that callers watch for. */
  constructor(
    private readonly pool: Pool,
    private readonly limitBytes: number,
  ) {}

  /** About how large an object is before an append of ours. */
  async before(name: string, appendBytes: number): Promise<number> {
    let size = this.#known.get(name);
    if (!size || size.addedBytes > this.limitBytes * UNSEEN_SHARE) {
      size = { seenBytes: (await this.pool.read(name))?.sizeBytes ?? 0, addedBytes: 0 };
      if (this.#known.size >= REMEMBERED_OBJECTS) this.#known.clear();
      this.#known.set(name, size);
    }
    const sizeBytes = size.seenBytes + size.addedBytes;
    size.addedBytes += appendBytes;
    return sizeBytes;
  }
}
