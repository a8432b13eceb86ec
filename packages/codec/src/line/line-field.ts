import type { FieldType } from './grammar.js';

/** One field of one series, with one type. The same object comes again while it is cached, so it suits a `WeakMap`. */
export class LineField {
  /** The measurement and the sorted tags, escaped. `parseSeriesKey` takes it apart. */
  readonly seriesKey: string;
  /** Without escapes. */
  readonly name: string;
  readonly #rawKey: string;
  readonly #rawName: string;

  /** @internal */
  constructor(
    rawKey: string,
    rawName: string,
    readonly type: FieldType,
  ) {
    this.seriesKey = fromLatin1(rawKey);
    this.name = fromLatin1(rawName);
    this.#rawKey = rawKey;
    this.#rawName = rawName;
  }

  /** The exact bytes of `seriesKey`, which need not be UTF-8. */
  seriesKeyBytes(): Uint8Array {
    return Buffer.from(this.#rawKey, 'latin1');
  }

  /** The exact bytes of `name`, which need not be UTF-8. */
  nameBytes(): Uint8Array {
    return Buffer.from(this.#rawName, 'latin1');
  }
}

function fromLatin1(raw: string): string {
  return /[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw;
}
