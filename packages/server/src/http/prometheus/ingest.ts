// Remote write and OTLP. Each is acknowledged once it is on disk, and can be sent again without harm.
import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  decodeOtlp,
  decodeRemoteWrite,
  encodeOtlpResponse,
  encodeOtlpStatus,
  Intake,
  LabelCache,
  OtlpCache,
  type OtlpEncoding,
} from '@marquise/codec/internal';
import { LimitError, type Origin } from '@marquise/types';
import { counted, isOriginName, Pacer } from '@marquise/types/internal';
import { namingLimit } from '../../limits.js';
import { readWholeBody } from '../body.js';
import { HttpError, sendJson } from '../call.js';
import type { PrometheusCall } from './call.js';
import { withSnappyBody } from './snappy-body.js';

const OTLP_TYPES: Record<OtlpEncoding, string> = { protobuf: 'application/x-protobuf', json: 'application/json' };
/** JSON is parsed in one go, into objects that take about this many times its size. */
const JSON_GROWTH = 8;
/** Senders that drop a batch on any 4xx. */
const DROPS_ON_REFUSAL = /^(?:prometheus|alloy|grafanaagent)\//i;

export class Ingest {
  readonly #labels = new LabelCache();
  readonly #attributes = new OtlpCache();
  /** The origins whose names the vault has been given. */
  readonly #named = new Set<Origin>();

  remoteWrite(call: PrometheusCall): Promise<void> {
    return call.writeMemory.lend(async (hold) => {
      const intake = new Intake();
      const stored = await withSnappyBody(call, 'prometheus.WriteRequest', hold, (body) =>
        this.#store(call, intake, decodeRemoteWrite(body, this.#labels, intake)),
      );
      call.response
        .setHeader('x-prometheus-remote-write-samples-written', stored)
        .setHeader('x-prometheus-remote-write-histograms-written', 0)
        .setHeader('x-prometheus-remote-write-exemplars-written', 0);
      if (intake.refused === 0) return void call.response.writeHead(204).end();
      throw new HttpError(
        400,
        'PARTIAL_WRITE',
        `Left out ${counted(intake.refused, 'sample')}, and stored ${stored}. ${intake.problems}`,
      );
    });
  }

  otlp(call: PrometheusCall): Promise<void> {
    const { request, response, limits, monitor } = call;
    const encoding = otlpEncodingOf(request);
    if (!encoding) {
      const problem = `That Content-Type is not understood. Send ${OTLP_TYPES.protobuf} or ${OTLP_TYPES.json}.`;
      throw new HttpError(415, 'BAD_CONTENT_TYPE', problem);
    }
    const growth = encoding === 'json' ? JSON_GROWTH : 1;
    return call.writeMemory.lend(async (hold) => {
      const body = await readWholeBody(call, (sizeBytes) => {
        if (growth * sizeBytes <= limits.inflatedBytes) return hold(growth * sizeBytes);
        const problem = `The JSON takes over an eighth of ${limits.inflatedBytes} bytes. Send protobuf, or less at once.`;
        throw new HttpError(413, 'TOO_LARGE', namingLimit('inflatedBytes', problem));
      });
      const intake = new Intake();
      await this.#store(call, intake, decodeOtlp(body, encoding, this.#attributes, intake));
      if (intake.refused > 0) monitor.refused('http', intake.problems);
      sendOtlp(response, 200, encoding, encodeOtlpResponse(encoding, intake.refused, intake.problems));
    });
  }

  /** Runs a decoder to its end, storing a large body in parts, and says how many points were stored. */
  async #store(call: PrometheusCall, intake: Intake, decoding: Iterable<void>): Promise<number> {
    const pacer = new Pacer();
    let stored = 0;
    for (const _ of decoding) {
      if (intake.isFull) stored += await this.#storePart(call, intake);
      else if (pacer.isDue) await pacer.pause();
      else continue;
      call.signal.throwIfAborted();
    }
    return stored + (await this.#storePart(call, intake));
  }

  async #storePart({ vault, monitor, origin, originName }: PrometheusCall, intake: Intake): Promise<number> {
    const { batch, metadata } = intake.take(origin);
    let stored = batch.size;
    if (stored > 0) {
      if (!this.#named.has(origin) && isOriginName(originName)) this.#named.add(await vault.createOrigin(originName));
      await vault.writeBatch(batch).catch((error) => {
        if (!(error instanceof LimitError && error.refused)) throw error;
        intake.refuse(error.refused.length, error.message);
        stored -= error.refused.length;
      });
      monitor.stored(stored);
    }
    await vault.recordMetadata(origin, metadata);
    return stored;
  }
}

/** Where an operator can still let the samples in, a sender that would drop them gets a status on which it keeps them. */
export function sendRemoteWriteFailure(response: ServerResponse, { status, code, message }: HttpError): void {
  const canBeFixed = status === 401 || status === 403 || code === 'UNKNOWN_ORIGIN';
  const shown = canBeFixed && DROPS_ON_REFUSAL.test(response.req.headers['user-agent'] ?? '') ? 503 : status;
  sendJson(response, { status: 'error', error: message, code }, shown);
}

/** Exporters try again only on 429, 502, 503 and 504. */
export function sendOtlpFailure(response: ServerResponse, { status, message }: HttpError): void {
  const encoding = otlpEncodingOf(response.req) ?? 'json';
  sendOtlp(response, status >= 500 ? 503 : status, encoding, encodeOtlpStatus(encoding, message));
}

function otlpEncodingOf({ headers }: IncomingMessage): OtlpEncoding | undefined {
  const type = headers['content-type']?.split(';', 1)[0].trim().toLowerCase();
  if (type === OTLP_TYPES.json) return 'json';
  return type === OTLP_TYPES.protobuf ? 'protobuf' : undefined;
}

function sendOtlp(response: ServerResponse, status: number, encoding: OtlpEncoding, body: Uint8Array): void {
  response.writeHead(status, { 'content-type': OTLP_TYPES[encoding], 'content-length': body.length }).end(body);
}
