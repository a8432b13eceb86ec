// A sound transport passes every check, and each way of breaking it is caught.
import { AssertionError } from 'node:assert';
import { once } from 'node:events';
import { Batch, matchesTags, PointReader, TransportError, valueToPayload } from '@marquise/types';
import { expect, test } from 'vitest';
import { conformanceChecks } from '../src/index.js';

/** A destination in memory. Each hook in `fault` replaces one sound step. */
function subjectWith(fault = {}) {
  const { keyOf = (...parts) => parts.join(' '), alter = (point) => point, send = (_, store) => store() } = fault;
  const stored = new Map();
  let isAway = false;
  let opened = 0;

  function store(batch) {
    if (isAway) throw new TransportError('try-again', 'The destination is away.');
    const reader = new PointReader(batch.body);
    for (const point of batch) {
      reader.next();
      const source = batch.sourceAt(reader);
      const key = keyOf(batch.origin, source.dictText, point.time);
      if (!(fault.keepsFirst && stored.has(key)))
        stored.set(key, { origin: batch.origin, source, point: alter(point) });
    }
  }
  const rowsOf = (origin) => [...stored.values()].filter((row) => row.origin === origin);
  const openReader = async (origin) => ({
    async *sources(match) {
      const sources = new Map(rowsOf(origin).map(({ source }) => [source.address, source]));
      yield* [...sources.values()].filter(({ tags }) => fault.ignoresMatch || matchesTags(tags, match));
    },
    async *points(address, { from, to }) {
      const points = rowsOf(origin).flatMap(({ source, point }) => (source.address === address ? [point] : []));
      if (!fault.isUnsorted) points.sort((a, b) => Number(a.time - b.time));
      for (const { time, kind, value } of points) {
        if (time < from || time > to || (fault.excludesEnd && time === to)) continue;
        yield { times: BigUint64Array.of(time), payloads: [valueToPayload(kind, value)] };
      }
    },
    close() {},
  });

  return {
    open() {
      const state = {};
      return {
        destination: fault.destination?.(opened++) ?? 'memory:',
        send: async (batch, signal) => send({ batch, signal, state, isAway }, (what = batch) => store(what)),
        close: fault.close ?? (() => {}),
        openReader,
      };
    },
    received: fault.reads ? undefined : (origin) => rowsOf(origin).map(({ point }) => point),
    outage: { begin: () => (isAway = true), end: () => (isAway = false) },
    secrets: ['open sesame'],
    refusesNothing: fault.refusesNothing,
    timeoutMs: fault.timeoutMs,
  };
}

const refuse = (failure, message = 'No.', options = {}) =>
  Promise.reject(new TransportError(failure, message, options));
const isOdd = ({ value }) => Number.isNaN(value);
const REFUSES_NAN = { send: ({ batch }, store) => ([...batch].some(isOdd) ? refuse('never-acceptable') : store()) };
const onValue = (type, change) => ({
  alter: (point) => (typeof point.value === type ? { ...point, value: change(point.value) } : point),
});
const onTags = (change) => ({
  alter: (point) => ({
    ...point,
    tags: Object.fromEntries(Object.entries(point.tags).map(([k, v]) => [k, change(v)])),
  }),
});

test.for([
  ['keeps everything, and is read through its reader', { reads: true, refusesNothing: true }],
  ['refuses NaN', REFUSES_NAN],
  ['takes small batches', { send: ({ batch }, store) => (batch.size > 3000 ? refuse('too-large') : store()) }],
])('a transport that %s passes', async ([, variation]) => {
  const checks = conformanceChecks(subjectWith(variation));
  expect(checks.length).toBeGreaterThan(12);
  for (const { run } of checks) await run();
});

let resends = 0;

test.for([
  ['sends nothing', 'once send resolves', /lacks points/, { send() {} }],
  ['puts its secret in the destination', 'destination', /secret/, { destination: () => 'x://open%20sesame@host' }],
  ['changes its destination', 'destination', /strand/, { destination: (count) => `memory:${count}` }],
  ['rounds integers', 'extreme values', /9007199254740993/, onValue('bigint', (n) => BigInt(Number(n)))],
  ['loses the sign of zero', 'extreme values', /lacks points/, onValue('number', (n) => n + 0)],
  ['cuts text at a newline', 'extreme values', /lacks points/, onValue('string', (text) => text.split('\n')[0])],
  [
    'makes floats of counters',
    'every kind',
    /counter/,
    { alter: (p) => (p.kind === 'counter' ? { ...p, kind: 'float' } : p) },
  ],
  ['rounds times', 'extreme times', /lacks points/, { alter: (p) => ({ ...p, time: p.time - (p.time % 1000n) }) }],
  ['trims tags', 'awkward tags', /lacks points/, onTags((value) => value.trim())],
  ['stores a resent point again', 'sent again', /should not have/, { keyOf: () => resends++ }],
  ['keeps the first of two points', 'the later stays', /lacks points/, { keepsFirst: true }],
  ['mixes origins', 'origins', /should not have/, { send: ({ batch }, store) => store(Batch.of('CONFORM', batch)) }],
  [
    'forgets the writer',
    'two writers',
    /add up to 3/,
    { send: ({ batch }, store) => store(Batch.of(batch.origin, batch)) },
  ],
  [
    'drops NaN in silence',
    'extreme values',
    /NaN/,
    {
      send: ({ batch }, store) =>
        store(
          Batch.of(
            batch.origin,
            [...batch].filter((point) => !isOdd(point)),
          ),
        ),
    },
  ],
  [
    'drops the end of a large batch',
    'full batch',
    /lacks points/,
    { send: ({ batch }, store) => store(batch.size > 5000 ? batch.split()[0] : batch) },
  ],
  [
    'blames the wrong point',
    'extreme values',
    /rejected permanently/,
    {
      send: ({ batch }, store) =>
        [...batch].some(isOdd) ? refuse('never-acceptable', 'No.', { refused: [0] }) : store(),
    },
  ],
  [
    'names a point past the end',
    'once send resolves',
    /"refused" is/,
    { send: () => refuse('never-acceptable', 'No.', { refused: [9] }) },
  ],
  [
    'tries a bad point for ever',
    'extreme values',
    /forever/,
    { send: ({ batch }, store) => ([...batch].some(isOdd) ? refuse('forbidden') : store()) },
  ],
  [
    'claims to refuse nothing, and does',
    'extreme values',
    /rejected permanently/,
    { ...REFUSES_NAN, refusesNothing: true },
  ],
  ['swallows an outage', 'outage', /resolved while/, { send: ({ isAway }, store) => isAway || store() }],
  [
    'blames points for an outage',
    'outage',
    /blamed/,
    { send: ({ isAway }, store) => (isAway ? refuse('never-acceptable') : store()) },
  ],
  [
    'quotes its secret in the cause of an error',
    'outage',
    /secret/,
    {
      send: ({ isAway }, store) => (isAway ? refuse('try-again', 'No.', { cause: new Error('open sesame') }) : store()),
    },
  ],
  [
    'never reconnects',
    'outage',
    /forever|did not end/,
    {
      timeoutMs: 300,
      send({ isAway, state }, store) {
        state.isBroken ||= isAway;
        return state.isBroken ? refuse('try-again') : store();
      },
    },
  ],
  [
    'ignores its signal',
    'outage',
    /did not end/,
    { timeoutMs: 300, send: ({ isAway }, store) => (isAway ? once(new EventTarget(), 'never') : store()) },
  ],
  [
    'resolves when it is aborted',
    'aborted',
    /lacks points/,
    { send: ({ signal }, store) => signal.aborted || store() },
  ],
  ['writes over the batch', 'once send resolves', /changed the body/, { send: ({ batch }) => batch.body.fill(0) }],
  ['never closes', 'once send resolves', /did not end/, { timeoutMs: 300, close: () => new Promise(() => {}) }],
  ['reads out of order', 'a reader', /order/, { reads: true, isUnsorted: true }],
  ['reads without the end of a range', 'a reader', /both ends/, { reads: true, excludesEnd: true }],
  ['lists sources that do not match', 'a reader', /sources gave 2/, { reads: true, ignoresMatch: true }],
])('a transport that %s fails the check of "%s"', async ([, name, words, fault]) => {
  const checks = conformanceChecks(subjectWith(fault)).filter((check) => check.name.includes(name));
  expect(checks).toHaveLength(1);
  const error = await checks[0].run().catch((error) => error);
  expect(error).toBeInstanceOf(AssertionError);
  expect(error.message).toMatch(words);
});
