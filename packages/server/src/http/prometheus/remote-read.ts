// Remote read, with which a Prometheus runs its own engine on our data.
import type { IncomingMessage } from 'node:http';
import { decodeReadRequest, ProtobufWriter, type ReadQuery, toSnappy, writeTimeSeries } from '@marquise/codec/internal';
import type { Series } from '@marquise/promql';
import { storageOfScan } from '@marquise/promql/internal';
import { Pacer } from '@marquise/types/internal';
import { scanOfVault } from '@marquise/vault/internal';
import { type Call, HttpError } from '../call.js';
import type { PrometheusCall } from './call.js';
import { LAST_MS } from './params.js';
import { withSnappyBody } from './snappy-body.js';

const MAX_REQUEST_BYTES = 2 * 2 ** 20;
const MINUTE_MS = 60_000;
/** A sample in the answer, and again in its compressed copy or in a buffer that is being replaced. */
const SAMPLE_BYTES = 36;

type Samples = Pick<Series, 'times' | 'values'>;

const received = new WeakMap<IncomingMessage, ReadQuery[]>();

export async function receiveRemoteRead(call: Call): Promise<void> {
  const hold = (sizeBytes: number): void => {
    if (sizeBytes <= MAX_REQUEST_BYTES) return;
    throw new HttpError(413, 'TOO_LARGE', `The request takes over ${MAX_REQUEST_BYTES} bytes. Send shorter matchers.`);
  };
  received.set(call.request, await withSnappyBody(call, 'prometheus.ReadRequest', hold, decodeReadRequest));
}

export async function remoteRead(call: PrometheusCall): Promise<void> {
  const { request, response, vault, origin, signal, holdMemory } = call;
  const out = new ProtobufWriter();
  const pacer = new Pacer();
  let scanBytes = 0;
  const hold = (samples: number): void => holdMemory?.(scanBytes + 2 * out.length + SAMPLE_BYTES * samples);
  const onMemory = (sizeBytes: number): void => {
    scanBytes = sizeBytes;
    hold(0);
  };
  const storage = storageOfScan(scanOfVault(vault, origin, signal), { onMemory });
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);

  for (const query of received.get(request) ?? []) {
    const result = out.begin(1);
    const range = { startMs: Math.max(query.startMs, 0), endMs: Math.min(query.endMs, LAST_MS) };
    const hints = { ...range, needsTotals: true, signal, warn };
    for await (const batch of range.startMs > range.endMs ? [] : storage.select(query.matchers, hints)) {
      for (const series of batch) {
        hold(series.times.length);
        const { times, values } = series.before ? totalsOf(series, series.before, range, hold) : series;
        if (times.length > 0) writeTimeSeries(out, series.labels, times, values);
        if (pacer.isDue) await pacer.pause();
        signal.throwIfAborted();
      }
    }
    out.prefixLength(result);
  }
  // The protocol has no warnings, and a short answer must not pass for a whole one.
  if (warnings.length > 0) throw new HttpError(500, 'INCOMPLETE_ANSWER', warnings.join(' '));
  const body = await toSnappy(out.bytes.subarray(0, out.length));
  const headers = { 'content-type': 'application/x-protobuf', 'content-encoding': 'snappy' };
  response.writeHead(200, { ...headers, 'content-length': body.length }).end(body);
}

/** Increments as a counter: a leading sample, the total after each, and one a minute so that it never goes stale. */
function totalsOf(
  { times, values }: Samples,
  before: NonNullable<Series['before']>,
  { startMs, endMs }: { startMs: number; endMs: number },
  hold: (samples: number) => void,
): Samples {
  if (!before.exists && times.length === 0) return { times, values };
  const firstMs = before.exists ? startMs : Math.max(times[0] - 1, startMs);
  const lastMs = Math.max(Math.min(endMs, Date.now()), times.at(-1) ?? firstMs);
  const room = times.length + Math.ceil((lastMs - firstMs) / MINUTE_MS) + 2;
  hold(room);
  const totals = { times: new Float64Array(room), values: new Float64Array(room) };
  let count = 0;
  let { total } = before;
  const put = (timeMs: number): void => {
    totals.times[count] = timeMs;
    totals.values[count++] = total;
  };
  put(firstMs);
  let minuteMs = firstMs - (firstMs % MINUTE_MS) + MINUTE_MS;
  for (let index = 0; index < times.length; index++) {
    for (; minuteMs < times[index]; minuteMs += MINUTE_MS) put(minuteMs);
    total += values[index];
    put(times[index]);
  }
  for (; minuteMs <= lastMs; minuteMs += MINUTE_MS) put(minuteMs);
  return { times: totals.times.subarray(0, count), values: totals.values.subarray(0, count) };
}
