// Remote write and remote read by protobufjs, so that our own codecs are judged by another's.
import { fromSnappy, toSnappy } from '@marquise/codec/internal';
import protobuf from 'protobufjs';

const { root } = protobuf.parse(`
  syntax = "proto3";
  message Label { string name = 1; string value = 2; }
  message Sample { double value = 1; int64 ms = 2; }
  message Series { repeated Label labels = 1; repeated Sample samples = 2; repeated bytes exemplars = 3; repeated bytes histograms = 4; }
  message Metadata { int32 type = 1; string name = 2; string help = 4; string unit = 5; }
  message Write { repeated Series series = 1; repeated Metadata metadata = 3; }
  message Matcher { int32 type = 1; string name = 2; string value = 3; }
  message Query { int64 start = 1; int64 end = 2; repeated Matcher matchers = 3; }
  message Read { repeated Query queries = 1; repeated int32 accepted = 2; }
  message Result { repeated Series series = 1; }
  message Answer { repeated Result results = 1; }
`);

export const SNAPPY = { 'content-type': 'application/x-protobuf', 'content-encoding': 'snappy' };

export function encode(type, value) {
  const message = root.lookupType(type);
  return Buffer.from(message.encode(message.fromObject(value)).finish());
}

/** Samples are `[ms, value]`. */
export function series(labels, ...samples) {
  return {
    labels: Object.entries(labels).map(([name, value]) => ({ name, value })),
    samples: samples.map(([ms, value]) => ({ ms, value })),
  };
}

export const writeBody = (all, metadata = []) => toSnappy(encode('Write', { series: all, metadata }));
export const readBody = (queries, accepted = []) => toSnappy(encode('Read', { queries, accepted }));

/** For each query, what `series` would give. */
export function decodeAnswer(body) {
  const message = root.lookupType('Answer');
  const { results } = message.toObject(message.decode(fromSnappy(body)), { longs: Number, defaults: true });
  return results.map((result) => result.series.map(({ labels, samples }) => ({ labels, samples })));
}

/** An OTLP request in JSON. */
export function otlpJson(metrics, resource = {}) {
  return JSON.stringify({
    resourceMetrics: [{ resource: { attributes: attributes(resource) }, scopeMetrics: [{ metrics }] }],
  });
}

export function attributes(values) {
  return Object.entries(values).map(([key, value]) => ({
    key,
    value: typeof value === 'string' ? { stringValue: value } : value,
  }));
}
