// The parsers of remote write, remote read and OTLP, each with valid samples.
import {
  decodeOtlp,
  decodeReadRequest,
  decodeRemoteWrite,
  fromSnappy,
  Intake,
  LabelCache,
  OtlpCache,
  toSnappy,
} from '@marquise/codec/internal';
import { JsonMetricsSerializer, ProtobufMetricsSerializer } from '@opentelemetry/otlp-transformer';
import { AggregationTemporality, MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { encode, series } from '../../../../packages/server/test/support/prometheus.js';

const WRITE = encode('Write', {
  series: [
    series({ __name__: 'up', job: 'é' }, [1_798_000_000_000, 1], [5, 0.5]),
    { ...series({ __name__: 'h' }), histograms: [Buffer.of(8, 1)] },
  ],
  metadata: [{ type: 1, name: 'up', help: 'Up.', unit: 'seconds' }],
});
const READ = encode('Read', {
  queries: [{ start: -1, end: 9, matchers: [{ type: 2, name: 'a', value: 'b.*' }] }],
  accepted: [1, 0],
});
// Small, so that they also fill and start afresh.
const [labels, attributes] = [new LabelCache(4096), new OtlpCache(16_384)];

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

async function otlpSamples(serializer) {
  const temporalities = [AggregationTemporality.DELTA, AggregationTemporality.CUMULATIVE];
  const readers = temporalities.map((temporality) => new Reader({ aggregationTemporalitySelector: () => temporality }));
  const meter = new MeterProvider({ readers }).getMeter('fuzz');
  meter.createCounter('a.b', { unit: 'By/s', valueType: 0 }).add(1, { text: 'c', list: [1, 2.5], yes: true });
  meter.createGauge('g').record(0.5);
  meter.createHistogram('h', { advice: { explicitBucketBoundaries: [1, 2] } }).record(1.5);
  const time = [1_798_000_000, 0];
  return Promise.all(
    readers.map(async (reader) => {
      const { resourceMetrics } = await reader.collect();
      // A seed must give the same inputs at any time.
      for (const { dataPoints } of resourceMetrics.scopeMetrics[0].metrics)
        Object.assign(dataPoints[0], { startTime: time, endTime: time });
      return Buffer.from(serializer.serializeRequest(resourceMetrics));
    }),
  );
}

function takeIn(decode) {
  const intake = new Intake();
  Array.from(decode(intake));
  return [...intake.take('SHOP').batch];
}

export const PROTOCOL_PARSERS = {
  'snappy body': {
    samples: async () => [Buffer.from(await toSnappy(Buffer.concat([WRITE, WRITE])))],
    parse: (bytes) => fromSnappy(bytes),
  },
  'remote write': {
    samples: () => [WRITE],
    parse: (bytes) => takeIn((intake) => decodeRemoteWrite(bytes, labels, intake)),
  },
  'remote read': { samples: () => [READ], parse: decodeReadRequest },
  'OTLP in protobuf': {
    samples: () => otlpSamples(ProtobufMetricsSerializer),
    parse: (bytes) => takeIn((intake) => decodeOtlp(bytes, 'protobuf', attributes, intake)),
  },
  'OTLP in JSON': {
    samples: () => otlpSamples(JsonMetricsSerializer),
    parse: (bytes) => takeIn((intake) => decodeOtlp(bytes, 'json', attributes, intake)),
  },
};
