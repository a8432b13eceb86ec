// A batch as line protocol: one line for each point, in the batch's order.
import { AddressMap, type Batch, PointReader, RECORD_BYTES, TransportError } from '@marquise/types';
import type { Dialect } from '../answer.js';
import { LineBuffer } from './buffer.js';
import { type LinePrefix, prefixOf } from './prefixes.js';

export interface Lines {
  readonly bytes: Buffer;
  /** Line `i` is the bytes from `starts[i]` to `starts[i + 1]`. */
  readonly starts: Uint32Array;
  readonly prefixes: readonly LinePrefix[];
  /** Whether the lines would be others under another dialect. */
  readonly needsDialect: boolean;
}

const REASONS = {
  'not-finite': 'Line protocol has no NaN or infinity. Tell such a value as text, or leave it out.',
  'too-late': 'Line protocol has no time after 11 April 2262. Check the unit of the time.',
  'too-long': 'The tags make a key of more than 65535 bytes, which InfluxDB cannot hold. Shorten them.',
  'no-unsigned': 'InfluxDB 1 has no unsigned integers, and this one is too large for a signed one.',
  'no-text': 'VictoriaMetrics keeps only numbers, and would store text or binary as 0. Send those elsewhere.',
  'only-numbers': 'Mimir and Grafana Cloud keep only numbers, and would skip text or binary. Send those elsewhere.',
  'no-time-zero': 'VictoriaMetrics takes the time 0 to mean now. Give the point its real time.',
};
type Reason = keyof typeof REASONS;

/** A batch is small, but its tags are repeated on every line. InfluxDB takes 25 MB by default, its cloud 10. */
const MAX_BODY_BYTES = 8 * 2 ** 20;
/** Room for over 100,000 ordinary series. */
const MAX_CACHE_BYTES = 64 * 2 ** 20;
const ENTRY_OVERHEAD_BYTES = 320;
/** A number, a time, the marks between them, and what the buffer spills. */
const MAX_TAIL_BYTES = 64;
const USUAL_LINE_BYTES = 96;
const MAX_SPARE_BYTES = 4 * 2 ** 20;

const SPACE = 0x20;
const NEWLINE = 0x0a;
const SIGNED = 0x69;
const UNSIGNED = 0x75;

interface LinePrefixes {
  readonly dictText: string | undefined;
  readonly usual: LinePrefix;
  displaced: LinePrefix | undefined;
  /** The last round in which the dict was found to be still this one. */
  round: number;
}

export function lineAt({ bytes, starts }: Lines, index: number): Buffer {
  return bytes.subarray(starts[index], starts[index + 1]);
}

export function timeAt(lines: Lines, index: number): bigint {
  const line = lineAt(lines, index);
  return BigInt(line.toString('latin1', line.lastIndexOf(' ')));
}

export class LineEncoder {
  #cache = new AddressMap<LinePrefixes>();
  #cacheBytes = 0;
  #round = 0;
  #spare: Buffer | undefined;

  constructor(readonly dialect: Dialect) {}

  /**
   * Throws a `TransportError` that names the points that no line can carry, those of one reason at a time.
   * `displaced` are the indexes of points that go to a field of their kind's own.
   */
  encode(batch: Batch, displaced?: ReadonlySet<number>): Lines {
    const out = new LineBuffer(this.#spare ?? Buffer.allocUnsafeSlow(batch.size * USUAL_LINE_BYTES));
    this.#spare = undefined;
    this.#round++;
    const starts = new Uint32Array(batch.size + 1);
    const prefixes = new Array<LinePrefix>(batch.size);
    const refused: number[] = [];
    let firstReason: Reason | undefined;
    let needsDialect = false;

    for (let index = 0, reader = new PointReader(batch.body); reader.next(); index++) {
      const prefix = displaced?.has(index)
        ? this.#displacedPrefixAt(batch, reader)
        : this.#prefixesAt(batch, reader).usual;
      prefixes[index] = prefix;
      const { view, offset } = reader;
      const timeLow = view.getUint32(offset + 8, true);
      const timeHigh = view.getUint32(offset + 12, true);
      const isTimeZero = timeHigh === 0 && timeLow === 0;
      needsDialect ||= isTimeZero || prefix.kind === 'uint' || reader.isExtended;

      let reason: Reason | undefined;
      if (prefix.isTooLong) reason = 'too-long';
      else if (timeHigh > 0x7fffffff || (timeHigh === 0x7fffffff && timeLow === 0xffffffff)) reason = 'too-late';
      else if (isTimeZero && this.dialect === 'victoria-metrics') reason = 'no-time-zero';
      else {
        out.reserve(prefix.sizeBytes + 2 * (reader.end - offset - RECORD_BYTES) + MAX_TAIL_BYTES);
        out.words(prefix.words, prefix.sizeBytes);
        reason = this.#writeValue(out, prefix, reader);
        out.byte(SPACE);
        out.time(view, offset + 8);
        out.byte(NEWLINE);
      }
      starts[index + 1] = out.length;

      firstReason ??= reason;
      if (reason !== undefined && reason === firstReason) refused.push(index);
      if (out.length > MAX_BODY_BYTES && batch.size > 1) {
        throw new TransportError('too-large', `The batch makes more than ${MAX_BODY_BYTES} bytes of lines.`);
      }
    }
    if (firstReason) throw new TransportError('never-acceptable', REASONS[firstReason], { refused });
    return { bytes: out.bytes.subarray(0, out.length), starts, prefixes, needsDialect };
  }

  /** For lines that nothing reads any more. The next ones use their memory, since fresh pages are slow to touch. */
  recycle({ bytes: { buffer } }: Lines): void {
    if (buffer.byteLength <= MAX_SPARE_BYTES) this.#spare = Buffer.from(buffer);
  }

  #prefixesAt(batch: Batch, reader: PointReader): LinePrefixes {
    const cached = this.#cache.get(reader.addressLow, reader.addressHigh);
    return cached?.round === this.#round ? cached : this.#renew(cached, batch, reader);
  }

  #renew(cached: LinePrefixes | undefined, batch: Batch, reader: PointReader): LinePrefixes {
    const source = batch.sourceAt(reader);
    const dictText = source?.dictText;
    // Another program may give an address a new dict.
    if (cached !== undefined && cached.dictText === dictText) {
      cached.round = this.#round;
      return cached;
    }
    if (this.#cacheBytes > MAX_CACHE_BYTES) {
      this.#cache = new AddressMap();
      this.#cacheBytes = 0;
    }
    const prefixes = { dictText, usual: prefixOf(reader.address, source), displaced: undefined, round: this.#round };
    this.#cache.set(reader.addressLow, reader.addressHigh, prefixes);
    this.#cacheBytes += ENTRY_OVERHEAD_BYTES + 2 * prefixes.usual.sizeBytes;
    return prefixes;
  }

  #displacedPrefixAt(batch: Batch, reader: PointReader): LinePrefix {
    const prefixes = this.#prefixesAt(batch, reader);
    prefixes.displaced ??= prefixOf(reader.address, batch.sourceAt(reader), true);
    return prefixes.displaced;
  }

  #writeValue(out: LineBuffer, { kind }: LinePrefix, reader: PointReader): Reason | undefined {
    const { view, offset } = reader;
    if (kind === 'float') {
      const value = view.getFloat64(offset + 16, true);
      if (!Number.isFinite(value)) return 'not-finite';
      out.float(value);
    } else if (reader.isExtended) {
      // It also ends a line at a newline inside a string, and would take what follows for a point.
      if (this.dialect === 'victoria-metrics') return 'no-text';
      if (this.dialect === 'mimir') return 'only-numbers';
      const payload = reader.payload as Uint8Array;
      if (kind === 'text') out.quoted(payload);
      else out.ascii(`"${Buffer.from(payload).toString('base64')}"`);
    } else {
      const low = view.getUint32(offset + 16, true);
      const high = view.getUint32(offset + 20, true);
      if (kind === 'bool') {
        out.ascii(high === 0 && low === 0 ? 'false' : 'true');
      } else if (kind === 'uint' && this.dialect !== 'influxdb-1') {
        out.unsigned(high, low);
        // Mimir skips an unsigned field. Bare digits are a float, which is what it makes of every number.
        if (this.dialect !== 'mimir') out.byte(UNSIGNED);
      } else {
        if (kind === 'uint' && high > 0x7fffffff) return 'no-unsigned';
        out.signed(high, low);
        out.byte(SIGNED);
      }
    }
    return undefined;
  }
}
