import {
  type Address,
  type DataLimits,
  interpretSource,
  LimitError,
  MarquiseError,
  makeOrigin,
  type Origin,
  PointReader,
  RECORD_BYTES,
  Source,
  type SourceDict,
} from '@marquise/types';
import { checkTagLimits, checkValueLimit } from '@marquise/types/internal';
import { isIndexed } from './indexed-store.js';
import type { Store } from './store.js';

const SOURCES_PER_SERIES = 4;

/** Decides what may enter a vault. No check waits, since changes must reach the store in the order of their calls. */
export class Admission {
  constructor(
    private readonly store: Store,
    private readonly limits: DataLimits,
    private readonly allowed: ReadonlySet<Origin> | undefined,
    private readonly inUse: Set<Origin>,
  ) {}

  serves(origin: Origin): boolean {
    return this.allowed?.has(origin) ?? true;
  }

  toRead(origin: Origin): Origin {
    if (this.serves(makeOrigin(origin))) return origin;
    throw unknownOrigin(origin);
  }

  toWrite(origin: Origin): Origin {
    if (this.inUse.has(this.toRead(origin))) return origin;
    if (this.inUse.size >= this.limits.origins) {
      throw new LimitError('origins', `This vault has ${this.inUse.size} origins, and takes no more. Use one of them.`);
    }
    this.inUse.add(origin);
    return origin;
  }

  /** Returns the dict if an address may have it. */
  dict(origin: Origin, address: Address, dict: SourceDict, isNew: boolean): SourceDict {
    const { seriesPerOrigin, tagsPerSeries, tagBytes } = this.limits;
    if (isNew && !this.#hasRoomFor(origin, address, dict)) {
      throw new LimitError(
        'seriesPerOrigin',
        `The origin ${origin} has ${seriesPerOrigin} series, and takes no more. Look for a tag with an unbounded number of values, such as a request id.`,
      );
    }
    let characters = 0;
    for (const [key, value] of dict) characters += key.length + value.length;
    // A dict is no smaller than its tags, and a character takes at most three bytes.
    if (dict.size > tagsPerSeries || 3 * characters > tagBytes) {
      checkTagLimits(interpretSource(address, dict).tags, this.limits);
    }
    return dict;
  }

  /** Whether all these would pass `dict` as new ones, by a wide enough margin to tell from their text alone. */
  surelyFit(origin: Origin, sources: readonly Source[]): boolean {
    const { seriesPerOrigin, tagsPerSeries, tagBytes } = this.limits;
    return (
      (this.store.countSources?.(origin) ?? 0) + sources.length <= seriesPerOrigin &&
      sources.every(({ dictText }) => 3 * dictText.length <= tagBytes && hasFewPairs(dictText, tagsPerSeries))
    );
  }

  body(body: Uint8Array): void {
    if (body.length <= this.limits.valueBytes) return;
    for (const reader = new PointReader(body); reader.next(); ) this.#value(reader);
  }

  /** Parts a body into what may be stored and what may not, given why each address that was refused was. */
  sift(body: Uint8Array, refusals: ReadonlyMap<Address, LimitError>): { kept: Uint8Array; error?: LimitError } {
    if (refusals.size === 0 && body.length <= this.limits.valueBytes) return { kept: body };
    const kept = new Uint8Array(body.length);
    const refused: number[] = [];
    let first: LimitError | undefined;
    let length = 0;
    for (let index = 0, reader = new PointReader(body); reader.next(); index++) {
      const refusal = refusals.get(reader.address) ?? this.#valueRefusal(reader);
      first ??= refusal;
      if (refusal) refused.push(index);
      else kept.set(body.subarray(reader.offset, reader.end), length);
      if (!refusal) length += reader.end - reader.offset;
    }
    return { kept: kept.subarray(0, length), error: first && new LimitError(first.limit, first.problem, refused) };
  }

  /** The writers of one counter count as one series, within a looser bound on the memory that they take. */
  #hasRoomFor(origin: Origin, address: Address, dict: SourceDict): boolean {
    const { store, limits } = this;
    const sourceCount = store.countSources?.(origin) ?? 0;
    if (sourceCount < limits.seriesPerOrigin) return true;
    if (!isIndexed(store) || sourceCount >= SOURCES_PER_SERIES * limits.seriesPerOrigin) return false;
    return (
      store.countSeries(origin) < limits.seriesPerOrigin || store.isFurtherWriter(origin, Source.at(address, dict))
    );
  }

  #value({ offset, end }: PointReader): void {
    checkValueLimit(end - offset - RECORD_BYTES, this.limits);
  }

  #valueRefusal(reader: PointReader): LimitError | undefined {
    try {
      this.#value(reader);
      return undefined;
    } catch (error) {
      return error as LimitError;
    }
  }
}

export function unknownOrigin(origin: Origin): MarquiseError {
  return new MarquiseError(
    'UNKNOWN_ORIGIN',
    `This vault does not serve the origin ${origin}. Use another, or add it to the vault's origins.`,
  );
}

/** Each pair of a dict has at least one colon. */
function hasFewPairs(text: string, most: number): boolean {
  if (text.length <= most) return true;
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) count++;
  return count <= most;
}
