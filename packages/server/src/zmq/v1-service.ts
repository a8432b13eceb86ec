// libmarquise 1 on the write port.
//
//   request   | message id, 2 B | burst |        reply   | message id | empty, or an error text |
//
// The library drops the points of a message that gets an error, and tells nobody. So an error is only for what can
// never be stored. Whatever time or the operator can mend gets no reply, and the library sends it again.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Batch, type ErrorReply, isOrigin, LimitError, WireError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { Context } from './context.js';
import { checkGrant, reportFailure } from './failure.js';
import type { Exchange, Protocol } from './router.js';
import { writeMetrics } from './telemetry.js';
import { BurstDecoder, inflatedBytesOf } from './v1-burst.js';

const ID_BYTES = 2;
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 5000;

/** Takes both wires. Only a two-letter origin can look like a message id, and then the body decides. */
export function withV1(v2: Protocol, context: Context): Protocol {
  let decoder: Promise<BurstDecoder> | undefined;
  return {
    inflatedBytes(frames) {
      const claimed = mayBeV1(frames) ? (inflatedBytesOf(frames[1]) ?? 0) : 0;
      return claimed <= context.limits.inflatedBytes ? claimed : 0;
    },

    refuse(frames, error) {
      return mayBeV1(frames) ? replyFor(frames[0], [reportFailure(context, 'write', error)]) : v2.refuse(frames, error);
    },

    async answer(frames, exchange) {
      if (!mayBeV1(frames)) return v2.answer(frames, exchange);
      const [id, payload] = frames;
      let batches: Batch[];
      try {
        decoder ??= BurstDecoder.load();
        batches = await (await decoder).decode(payload, context.limits.inflatedBytes);
        if (batches.length === 0 && looksLikeOrigin(id)) throw new WireError('a burst', 'it has no points');
      } catch (error) {
        if (looksLikeOrigin(id) && codeOf(error) === 'BAD_WIRE') return v2.answer(frames, exchange);
        return answer(exchange, id, [reportFailure(context, 'write', error)]);
      }
      context.monitor.request('write');
      const outcomes = Promise.all(batches.map((batch) => store(batch, exchange, context)));
      exchange.next();
      const failures = (await outcomes).filter((failure) => failure !== undefined);
      await answer(exchange, id, failures);
    },
  };
}

function looksLikeOrigin(id: Buffer): boolean {
  return isOrigin(id.toString('latin1'));
}

function mayBeV1(frames: readonly Buffer[]): boolean {
  if (frames.length !== 2 || frames[0].length !== ID_BYTES) return false;
  return !looksLikeOrigin(frames[0]) || inflatedBytesOf(frames[1]) !== undefined;
}

function replyFor(id: Buffer, failures: readonly ErrorReply[]): Uint8Array[] | undefined {
  if (failures.some(({ failure }) => failure === 'try-again' || failure === 'forbidden')) return undefined;
  return [id, Buffer.from(failures[0]?.message ?? '')];
}

async function answer(exchange: Exchange, id: Buffer, failures: readonly ErrorReply[]): Promise<void> {
  const reply = replyFor(id, failures);
  if (reply) await exchange.reply(...reply);
}

/** The library waits ten minutes before it resends, so a passing fault is retried here, and answered late. */
async function store(batch: Batch, exchange: Exchange, context: Context): Promise<ErrorReply | undefined> {
  const { vault, monitor, telemetry, limits, stopping } = context;
  for (let pauseMs = FIRST_RETRY_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_RETRY_MS)) {
    const startMs = performance.now();
    const count = (refused: readonly number[] = []): void => {
      monitor.stored(batch.size - refused.length);
      telemetry.record(batch.origin, writeMetrics(batch.body, exchange.receivedMs, startMs, refused));
    };
    try {
      checkGrant(context, exchange.peer, 'write', batch.origin);
      await vault.writeBatch(batch);
      count();
      return undefined;
    } catch (error) {
      if (error instanceof LimitError && error.refused) count(error.refused);
      const reply = reportFailure(context, 'write', error);
      if (reply.failure !== 'try-again' || performance.now() - exchange.receivedMs > limits.requestMs) return reply;
      await sleep(pauseMs, undefined, { signal: stopping }).catch(() => {});
      if (stopping.aborted) return reply;
    }
  }
}
