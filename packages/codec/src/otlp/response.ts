// OTLP's answers, in the encoding of their request.
//
//   response  1 partial success { 1 rejected data points, 2 message }
//   status    1 code, 2 message
import { ProtobufWriter } from '../protobuf/writer.js';
import type { OtlpEncoding } from './request.js';

export function encodeOtlpResponse(encoding: OtlpEncoding, rejected: number, errorMessage: string): Uint8Array {
  if (encoding === 'json') {
    const partialSuccess = rejected > 0 ? { rejectedDataPoints: String(rejected), errorMessage } : undefined;
    return Buffer.from(JSON.stringify({ partialSuccess }));
  }
  if (rejected === 0) return new Uint8Array();
  const out = new ProtobufWriter(256);
  const start = out.begin(1);
  out.uintField(1, rejected);
  out.textField(2, errorMessage);
  out.prefixLength(start);
  return out.take();
}

/** The body of a failure. OTLP makes no use of its code. */
export function encodeOtlpStatus(encoding: OtlpEncoding, message: string): Uint8Array {
  if (encoding === 'json') return Buffer.from(JSON.stringify({ message }));
  const out = new ProtobufWriter(256);
  out.textField(2, message);
  return out.take();
}
