import { type Batch, PointReader, payloadToValue, type Source } from '@marquise/types';
import { labelsOf, writerOf } from './names.js';
import type { Entry, Refusals } from './outgoing.js';
import { type Sample, STALE, STALE_BITS } from './wire.js';

/** Prometheus 3 refuses a sample that is further ahead. Prometheus 2 takes it, and then finds all others too old. */
const MAX_AHEAD_MS = 10 * 60_000;
const MAX_REMEMBERED_SOURCES = 200_000;

/** The points of a batch that share their labels. */
export interface Group {
  readonly labels: Buffer;
  /** Those as text, to serve as a key. */
  readonly key: string;
  /** Set for increments. */
  readonly writer: string | undefined;
  readonly entries: Entry[];
}

type Naming = Omit<Group, 'entries'> | string;

/** Sorts the points of batches by their labels, and rejects those that remote write cannot carry. */
export class BatchReader {
  readonly #namings = new Map<string, Naming>();

  read(batch: Batch, refusals: Refusals): Group[] {
    const sources = new Map(batch.sources.map((source) => [source.address, source]));
    const groups = new Map<string, Group>();
    const latestMs = Date.now() + MAX_AHEAD_MS;
    for (let index = 0, reader = new PointReader(batch.body); reader.next(); index++) {
      const { address } = reader;
      const source = sources.get(address);
      const naming = source ? this.#namingOf(source) : 'These points have no tags, and so no name';
      if (typeof naming === 'string') {
        refusals.add({ index }, naming);
        continue;
      }
      const ns = reader.time;
      const ms = Number(ns / 1_000_000n);
      const value = numberOf(source as Source, reader.payload as bigint);
      if (value === undefined)
        refusals.add({ index }, 'Remote write has only doubles, which cannot hold these integers exactly');
      else if (ms > latestMs)
        refusals.add({ index }, 'These points are over ten minutes in the future. Check the clock');
      else if (naming.writer !== undefined && !Number.isFinite(value))
        refusals.add({ index }, 'An increment must be a finite number');
      else if (!groups.get(naming.key)?.entries.push({ index, ns, ms, value, address })) {
        groups.set(naming.key, { ...naming, entries: [{ index, ns, ms, value, address }] });
      }
    }
    return [...groups.values()];
  }

  #namingOf(source: Source): Naming {
    const known = this.#namings.get(source.dictText);
    if (known !== undefined && !source.isForeign) return known;
    const writer = writerOf(source);
    const labels = labelsOf(source, writer);
    const naming = typeof labels === 'string' ? labels : { labels, key: labels.toString('latin1'), writer };
    if (this.#namings.size >= MAX_REMEMBERED_SOURCES) this.#namings.clear();
    this.#namings.set(source.dictText, naming);
    return naming;
  }
}

function numberOf({ kind }: Source, payload: bigint): Sample['value'] | undefined {
  if (kind === 'float' && payload === STALE_BITS) return STALE;
  const value = payloadToValue(kind, payload);
  return typeof value === 'bigint' && BigInt(Number(value)) !== value ? undefined : Number(value);
}
