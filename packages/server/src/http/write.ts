// InfluxDB's write routes. A body is stored only once all of it has come, and acknowledged once it is on disk.
import { isPrecision, LineNameCache } from '@marquise/codec';
import { LineBatcher } from '@marquise/codec/internal';
import { Batch, getCurrentTimeNanoseconds, LimitError, type Origin, PointReader } from '@marquise/types';
import { isOriginName } from '@marquise/types/internal';
import { readBody, readWholeBody } from './body.js';
import { type Call, grantedOrigin, HttpError } from './call.js';
import type { Hold } from './write-memory.js';

const BATCH_TYPE = 'application/vnd.marquise.batch';
const QUOTED_ERRORS = 5;
const PRECISIONS = ['ns', 'us', 'ms', 's'];
const YEAR_NS = 365.25 * 86_400e9;
/** A large body goes to the vault in parts of about this size, between which others get their turn. */
const PART_BYTES = 4 * 2 ** 20;

interface Parsed {
  readonly batches: Batch[];
  readonly problems: string[];
  readonly badLines: number;
}

export class Writes {
  readonly #names = new LineNameCache();
  /** The origins whose names the vault has been given. */
  readonly #named = new Set<Origin>();

  /** `/write?db=NAME` */
  v1(call: Call): Promise<void> {
    return this.#write(call, call.params.get('db'), 'database is required. Add ?db=NAME to the URL.');
  }

  /** `/api/v2/write?bucket=NAME`. As in InfluxDB 1.8, a bucket may be `database/policy`. */
  v2(call: Call): Promise<void> {
    const bucket = call.params.get('bucket')?.split('/')[0];
    return this.#write(call, bucket, 'bucket is required. Add ?bucket=NAME to the URL.');
  }

  async #write(call: Call, name: string | null | undefined, ifUnnamed: string): Promise<void> {
    if (!name) throw new HttpError(400, 'NO_ORIGIN', ifUnnamed);
    const origin = grantedOrigin(call, 'write', name);
    await call.writeMemory.lend(async (hold) => {
      const isBatch = call.request.headers['content-type'] === BATCH_TYPE;
      const parsed = await (isBatch ? readBatch(call, origin, hold) : this.#readLines(call, origin, hold));
      // A write with no points creates no origin.
      if (!this.#named.has(origin) && isOriginName(name) && parsed.batches.some(({ size }) => size > 0)) {
        this.#named.add(await call.vault.createOrigin(name));
      }
      await store(call, parsed);
    });
  }

  async #readLines(call: Call, origin: Origin, hold: Hold): Promise<Parsed> {
    const precision = call.params.get('precision') || 'ns';
    if (!isPrecision(precision))
      throw new HttpError(400, 'BAD_PRECISION', 'invalid precision. Use ns, us, ms, s, m or h.');
    const parsed = { batches: [] as Batch[], problems: [] as string[], badLines: 0 };
    const batcher = new LineBatcher({
      origin,
      precision,
      names: this.#names,
      maxLineBytes: call.limits.lineBytes,
      defaultTime: getCurrentTimeNanoseconds(),
      onError: ({ message }) => parsed.badLines++ < QUOTED_ERRORS && parsed.problems.push(message),
    });
    let takenBytes = 0;
    let readBytes = 0;
    await readBody(call, (chunk) => {
      batcher.push(chunk);
      readBytes += chunk.length;
      // An unfinished line is held too, and short lines take more as points than as text.
      hold(takenBytes + batcher.pendingBytes + Math.min(readBytes, call.limits.lineBytes));
      if (batcher.pendingBytes < PART_BYTES) return;
      takenBytes += batcher.pendingBytes;
      parsed.batches.push(batcher.take());
    });
    batcher.end();
    parsed.batches.push(batcher.take());
    const unit = likelyPrecision(parsed.batches[0], precision);
    if (unit) {
      call.monitor.hint(
        `A write to the origin ${origin} has times in 1970. If its sender counts in ${unit}, add precision=${unit} to the URL.`,
      );
    }
    return parsed;
  }
}

/** The unit in which a batch's first time would be of this century, if as given it is not. */
function likelyPrecision({ body }: Batch, given: string): string | undefined {
  const reader = new PointReader(body);
  if (!reader.next() || !PRECISIONS.includes(given)) return undefined;
  const coarser = PRECISIONS.slice(PRECISIONS.indexOf(given) + 1);
  const yearOf = (steps: number): number => 1970 + (Number(reader.time) * 1000 ** steps) / YEAR_NS;
  return coarser.find((_, i) => yearOf(i + 1) >= 2000 && yearOf(i + 1) < 2100);
}

/** What our own client sends, which keeps every kind and tag as it is. */
async function readBatch(call: Call, origin: Origin, hold: Hold): Promise<Parsed> {
  const batch = Batch.fromWire(await readWholeBody(call, hold));
  if (batch.origin === origin) return { batches: [batch], problems: [], badLines: 0 };
  throw new HttpError(400, 'BAD_WIRE', `The batch is for the origin ${batch.origin}, and the URL names ${origin}.`);
}

/** As InfluxDB 1 does, it stores the good points and then complains of the others, in words that its clients know. */
async function store(call: Call, { batches, problems, badLines }: Parsed): Promise<void> {
  const { vault, monitor, request, response } = call;
  let indexes: readonly number[] | undefined;
  let stored = 0;
  let dropped = 0;
  for (const batch of batches.filter(({ size }) => size > 0)) {
    let refused = 0;
    await vault.writeBatch(batch).catch((error) => {
      if (!(error instanceof LimitError && error.refused)) throw error;
      if (dropped === 0) problems.push(error.message);
      refused = error.refused.length;
      if (request.headers['content-type'] === BATCH_TYPE) indexes = error.refused;
    });
    monitor.stored(batch.size - refused);
    stored += batch.size - refused;
    dropped += refused;
  }
  if (problems.length === 0) return void response.writeHead(204).end();
  const lines = badLines > 0 ? `unable to parse ${badLines} of the lines: ` : '';
  const words = lines + problems.join(' ');
  const isPartial = stored + dropped > 0;
  throw new HttpError(
    400,
    isPartial ? 'PARTIAL_WRITE' : 'BAD_LINES',
    isPartial ? `partial write: ${words} dropped=${dropped + badLines}` : words,
    {},
    indexes,
  );
}
