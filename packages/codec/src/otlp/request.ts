// An OTLP metrics request as Prometheus's series.
//
//   request   1 resources { 1 resource { 1 attributes ... }, 2 scopes { 1 scope, 2 metrics ... } ... } ...
//   metric    1 name, 2 description, 3 unit, and one of 5 gauge, 7 sum, 9 histogram, 10 exponential one, 11 summary
//   each      1 data points ..., 2 temporality, 3 monotonic
import type { MetricType } from '@marquise/types';
import { HISTOGRAM_WRITER, metricNameOfOtlp, type Pair, unitOf } from '@marquise/types/internal';
import { type Intake, quoted } from '../prometheus/intake.js';
import { attributesOf } from './attributes.js';
import { type AddPoint, addHistogram, addNumber, addSummary } from './data-points.js';
import { JsonMessage } from './json-message.js';
import type { Field, Message } from './message.js';
import { digestOf, familyOf, type OtlpCache, PointSources } from './point-sources.js';
import { ProtobufMessage } from './protobuf-message.js';

export type OtlpEncoding = 'protobuf' | 'json';

interface Shape {
  readonly field: Field;
  readonly type: MetricType;
  readonly hasTemporality?: boolean;
  /** The numbers of those fields in its data points. */
  readonly attributes: number;
  readonly flags: number;
  readonly add?: AddPoint;
}

const SHAPES: readonly Shape[] = [
  { field: [5, 'gauge'], type: 'gauge', attributes: 7, flags: 8, add: addNumber },
  { field: [7, 'sum'], type: 'counter', hasTemporality: true, attributes: 7, flags: 8, add: addNumber },
  { field: [9, 'histogram'], type: 'histogram', hasTemporality: true, attributes: 9, flags: 10, add: addHistogram },
  { field: [10, 'exponentialHistogram'], type: 'histogram', attributes: 1, flags: 10 },
  { field: [11, 'summary'], type: 'summary', attributes: 7, flags: 8, add: addSummary },
];
const [DELTA, CUMULATIVE] = [1, 2];
const NO_RECORDED_VALUE = 1;
const IDENTITY = ['service.namespace', 'service.name', 'service.instance.id'];
/** Half of PromQL's lookback, so that `target_info` is there to be joined with every point. */
const INFO_EVERY_NS = 150_000_000_000n;
const MAX_NAME_CHARACTERS = 4096;
const TOO_LARGE = 'has attributes that take over 1 MiB or lie too deep. Shorten them';

/** Where metrics come from. */
interface Sender {
  readonly target: readonly Pair[];
  /** The same for a request that is sent again, which therefore overwrites its own increments. */
  readonly writer: string | undefined;
  readonly onPoint: (time: bigint) => void;
}

/** Decodes a request into `intake`, and yields after each data point. A body that is no request throws BAD_WIRE. */
export function* decodeOtlp(
  body: Uint8Array,
  encoding: OtlpEncoding,
  cache: OtlpCache,
  intake: Intake,
): Generator<void> {
  const request = (encoding === 'json' ? JsonMessage : ProtobufMessage).of(body);
  for (const resource of request.children([1, 'resourceMetrics'])) {
    const attributes = attributesOf(resource.child([1, 'resource']), [1, 'attributes']);
    const target = targetOf(attributes ?? []);
    const resourceId = attributes && digestOf(attributes);
    const onPoint = infoWriter(attributes ?? [], target, intake);
    for (const group of resource.children([2, 'scopeMetrics'])) {
      const scope = group.child([1, 'scope']);
      const own = attributesOf(scope, [3, 'attributes']);
      const names = [scope?.text([1, 'name']) ?? '', scope?.text([2, 'version']) ?? ''];
      const sender = { target, onPoint, writer: resourceId && own && digestOf([resourceId, names, own]) };
      for (const metric of group.children([2, 'metrics'])) {
        yield* decodeMetric(metric, sender, cache, intake);
        yield;
      }
      yield;
    }
    yield;
  }
}

function* decodeMetric(metric: Message, sender: Sender, cache: OtlpCache, intake: Intake): Generator<void> {
  const shape = SHAPES.find(({ field }) => metric.child(field));
  if (!shape) return;
  const data = metric.child(shape.field) as Message;
  const [given, unit] = [metric.text([1, 'name']) ?? '', metric.text([3, 'unit']) ?? ''];
  const temporality = shape.hasTemporality ? data.small([2, 'aggregationTemporality']) : CUMULATIVE;
  const isDelta = temporality === DELTA;
  const isMonotonic = shape.type === 'counter' && Boolean(data.small([3, 'isMonotonic']));
  const type = shape.type === 'counter' && !isMonotonic ? 'gauge' : shape.type;
  const name = given.length + unit.length > MAX_NAME_CHARACTERS ? '' : metricNameOfOtlp(given, unit, type);
  const writer = sender.writer && (type === 'histogram' ? HISTOGRAM_WRITER : '') + sender.writer;
  const family = familyOf(name, sender.target, isDelta ? writer : undefined);

  const add = (message: Message): string | undefined => {
    if (!shape.add) return 'is an exponential histogram, which is not stored. Use the explicit bucket aggregation';
    if (name === '') return `has no usable name. Give it one of up to ${MAX_NAME_CHARACTERS} letters and digits`;
    if (!isDelta && temporality !== CUMULATIVE) return 'has no temporality. Send it as cumulative or delta';
    const time = message.fixed64([3, 'timeUnixNano']);
    if (!time || time >= 2n ** 63n) return 'has no time after 1970. Set timeUnixNano';
    const isStale = Boolean((message.small([shape.flags, 'flags']) ?? 0) & NO_RECORDED_VALUE);
    // No increment is nothing to store, and a total never goes stale.
    if (isStale && isDelta) return undefined;
    const sources = sender.writer && cache.sourcesOf(family, message, [shape.attributes, 'attributes']);
    if (!sources) return TOO_LARGE;
    const problem = shape.add(intake.points, { message, sources, time, isDelta, isMonotonic, isStale });
    if (!problem) sender.onPoint(time);
    return problem;
  };
  let isTaken = false;
  for (const point of data.children([1, 'dataPoints'])) {
    const problem = add(point);
    if (problem) intake.refuse(1, `The metric ${quoted(given)} ${problem}.`);
    else isTaken = true;
    yield;
  }
  if (isTaken) intake.describe(name, { type, help: metric.text([2, 'description']) ?? '', unit: unitOf(unit) });
}

function targetOf(attributes: readonly Pair[]): Pair[] {
  const [namespace, service, instance] = IDENTITY.map((key) => attributes.find((pair) => pair[0] === key)?.[1]);
  const target: Pair[] = [];
  if (service) target.push(['job', namespace ? `${namespace}/${service}` : service]);
  if (instance) target.push(['instance', instance]);
  return target;
}

/** Gives a function that hears the time of each point, and sees to it that `target_info` has a sample shortly before. */
function infoWriter(attributes: readonly Pair[], target: readonly Pair[], intake: Intake): Sender['onPoint'] {
  const others = attributes.filter(([key]) => !IDENTITY.includes(key));
  if (others.length === 0 || target.length === 0) return () => {};
  const sources = new PointSources(familyOf('target_info', target), others);
  let last: bigint | undefined;
  return (time) => {
    if (last !== undefined && time >= last && time < last + INFO_EVERY_NS) return;
    last = time;
    intake.points.add(sources.get('', 'float'), time, 1);
  };
}
