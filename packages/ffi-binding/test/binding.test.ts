import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { ExtendedPoint, SimplePoint, Source } from '@marquise/types';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Consumer, hashIdentifier, SpoolWriter } from '../src/index.js';
import { useStandIns } from './stand-in/index.js';

const standIn = useStandIns();
const ENDPOINT = 'tcp://127.0.0.1:1';
const MAX = 2n ** 64n - 1n;
const coded = (code, fields = {}) => expect.objectContaining({ code, ...fields });

function open(options = { origin: 'SHOP' }) {
  const consumer = new Consumer(ENDPOINT, options);
  onTestFinished(() => consumer.shutdown());
  return { consumer, connection: consumer.connect() };
}

const BAD_WORDS = [-1n, 2n ** 64n, 1, 1.9, Number.NaN, '1', null, undefined, new Date()];
const BAD_TEXTS = ['a\0b', '\ud800', 1, null, undefined, Buffer.from('a'), ['a']];
const BAD_BYTES = ['a', null, undefined, 7n, [1], new Uint16Array(1), Object.create(Uint8Array.prototype)];
const BAD_TAGS = [
  ...[null, undefined, 'a', 1, new Map(), [null], ['ab'], [['a']], [[1, 'a']], [['a', 'b', 'c']], new Array(3)],
  ...[null, undefined, {}, Symbol('a'), 'a\0'].map((value) => ({ key: value })),
  { 'a\0': 'b' },
];

function expectRefused(values, call) {
  for (const [index, value] of values.entries())
    expect(() => call(value), `value ${index} of ${call}`).toThrow(coded(expect.stringMatching(/^(BAD|NOT|OUT)_/)));
}

describe('libmarquise 1', () => {
  test('each send reaches C exactly, and a positive result is a success', (context) => {
    const library = standIn(context);
    const { connection } = open({ origin: 'SHOP', batchPeriodMs: 250 });
    const repeated = [
      ['z', 3],
      ['a', 'é🙂'],
      ['z', true],
    ];
    expect(connection.sendCounter({}, 0n)).toBe(19);
    connection.sendInt(repeated, -(2n ** 63n), MAX);
    connection.sendReal({ '': '' }, -0, 1n);
    connection.sendText([], 'Zürich', 2n);
    connection.sendBinary({}, Uint8Array.of(9, 0, 255, 9).subarray(1, 3), 3n);
    connection.sendBinary({}, new Uint8Array(), 4n);

    expect(library.consumers()).toMatchObject([{ url: ENDPOINT, period: 0.25, signalsBlocked: true }]);
    expect(library.sends().map(Object.values)).toEqual([
      ['counter', 'SHOP', 0n, undefined, []],
      ['int', 'SHOP', MAX, -(2n ** 63n), ['z', '3', 'a', 'é🙂', 'z', 'true']],
      ['real', 'SHOP', 1n, -0, ['', '']],
      ['text', 'SHOP', 2n, 'Zürich', []],
      ['binary', 'SHOP', 3n, [0, 255], []],
      ['binary', 'SHOP', 4n, [], []],
    ]);
    expect(readFileSync('/proc/thread-self/status', 'utf8')).toMatch(/SigBlk:\s+0+\n/);
  });

  test('an argument that would crash, wrap or be cut never reaches C', (context) => {
    const library = standIn(context);
    expectRefused(BAD_TEXTS, (url) => new Consumer(url));
    expectRefused([0, -1, Number.NaN, 1e300, '5', null], (batchPeriodMs) => new Consumer(ENDPOINT, { batchPeriodMs }));
    const { connection } = open();
    expectRefused(BAD_TAGS, (tags) => connection.sendCounter(tags, 1n));
    expectRefused(BAD_WORDS, (time) => connection.sendCounter({}, time));
    expectRefused([2n ** 63n, -(2n ** 63n) - 1n, 1, null], (value) => connection.sendInt({}, value, 1n));
    expectRefused([1n, '1', null], (value) => connection.sendReal({}, value, 1n));
    expectRefused(BAD_TEXTS, (value) => connection.sendText({}, value, 1n));
    expectRefused(BAD_BYTES, (value) => connection.sendBinary({}, value, 1n));
    expect(library.sends()).toEqual([]);

    connection.sendBinary({}, Object.defineProperty(Uint8Array.of(1), 'length', { value: 2 ** 30 }), 1n);
    expect(library.sends()).toMatchObject([{ value: [1] }]);
  });

  test('a handle is never used after its close, even one closed in the middle of a call', async (context) => {
    standIn(context);
    const { consumer, connection } = open();
    const closing = {
      get key() {
        connection.close();
        return 'value';
      },
    };
    expect(() => connection.sendCounter(closing, 1n)).toThrow(coded('CLOSED'));
    connection.close();
    const other = consumer.connect();
    await Promise.all([consumer.shutdown(), consumer.shutdown()]);
    expect(() => other.sendCounter({}, 1n)).toThrow(coded('CLOSED'));
    expect(() => consumer.connect()).toThrow(coded('CLOSED'));
  });

  test('errno becomes a system error with a remedy', (context) => {
    standIn(context);
    expect(() => new Consumer('udp://127.0.0.1:1')).toThrow(/^ENOCOMPATPROTO.*tcp:/);
    expect(() => new Consumer('xyz://127.0.0.1:1')).toThrow(
      coded('EPROTONOSUPPORT', { syscall: 'marquise_consumer_new' }),
    );
    expect(() => new Consumer(`${ENDPOINT}/`)).toThrow(/^EINVAL: invalid argument.*no slash/);
    const { connection } = open({});
    expect(() => connection.sendInt({}, 1n, 1n)).toThrow(
      coded('EINVAL', { errno: -22, syscall: 'marquise_send_int', message: expect.stringContaining('origin') }),
    );
  });

  test('a shutdown waits for the server with the event loop free, and keeps a second consumer out', async (context) => {
    const library = standIn(context, { serverIsUp: false });
    const { consumer, connection } = open();
    connection.sendCounter({}, 1n);
    const onEnd = vi.fn();
    const ended = consumer.shutdown().then(onEnd);
    await turn();
    try {
      expect(() => new Consumer(ENDPOINT)).toThrow(coded('ONE_CONSUMER'));
      expect(onEnd).not.toHaveBeenCalled();
    } finally {
      library.startServer();
    }
    await ended;
    open();
    expect(library.consumers()).toHaveLength(2);
  });

  test('a worker thread cannot have a consumer', async (context) => {
    standIn(context);
    const entry = JSON.stringify(new URL('../dist/index.js', import.meta.url));
    const worker = new Worker(`import(${entry}).then(({ Consumer }) => new Consumer('${ENDPOINT}'))`, { eval: true });
    expect(await once(worker, 'error')).toMatchObject([{ code: 'ONE_CONSUMER' }]);
  });
});

describe('libmarquise 2', () => {
  function openWriter() {
    const writer = new SpoolWriter('app');
    onTestFinished(() => writer.shutdown());
    return writer;
  }

  test('points and tags reach C exactly', (context) => {
    const { folder } = standIn(context);
    const writer = openWriter();
    const bytes = Uint8Array.of(0, 1, 0);
    writer.sendSimple(MAX - 1n, MAX, MAX);
    writer.sendExtended(2n, 5n, bytes);
    writer.updateSource(2n, { metric: 'città', _float: 1 });

    expect(readFileSync(join(folder, 'app.points'))).toEqual(
      Buffer.concat([
        SimplePoint.toWire({ address: MAX - 1n, time: MAX, payload: MAX }),
        ExtendedPoint.toWire({ address: 3n, time: 5n, payload: bytes }),
      ]),
    );
    expect(Source.list.fromWire(readFileSync(join(folder, 'app.contents')))).toMatchObject([
      { address: 2n, dictText: 'metric:città,_float:1' },
    ]);
  });

  test('a hash is a bigint, small or large', (context) => {
    standIn(context);
    expect(['', 'b', new Uint8Array(8).fill(255)].map((name) => hashIdentifier(name))).toEqual([0n, 98n, MAX - 1n]);
  });

  test('bad arguments and use after shutdown never reach C', (context) => {
    standIn(context);
    expectRefused([...BAD_TEXTS, '', '../up'], (name) => new SpoolWriter(name));
    const writer = openWriter();
    expectRefused(BAD_WORDS, (word) => writer.sendSimple(word, 1n, 1n));
    expectRefused(BAD_WORDS, (word) => writer.sendSimple(2n, word, 1n));
    expectRefused(BAD_WORDS, (word) => writer.sendSimple(2n, 1n, word));
    expectRefused(BAD_WORDS, (word) => writer.updateSource(word, { a: 'b' }));
    expectRefused(BAD_BYTES, (bytes) => writer.sendExtended(2n, 1n, bytes));
    expectRefused(BAD_BYTES.slice(1), (bytes) => hashIdentifier(bytes));
    expectRefused([...BAD_TAGS, {}, []], (tags) => writer.updateSource(2n, tags));
    writer.shutdown();
    writer.shutdown();
    expect(() => writer.sendSimple(2n, 1n, 1n)).toThrow(coded('CLOSED'));
  });

  test('errno is that of the call that failed', (context) => {
    const { folder } = standIn(context);
    const writer = openWriter();
    expect(() => new SpoolWriter('app')).toThrow(coded('EAGAIN', { syscall: 'marquise_init' }));
    expect(() => writer.updateSource(2n, { a: 'b:c' })).toThrow(coded('EINVAL', { syscall: 'marquise_new_source' }));
    rmSync(folder, { recursive: true });
    expect(() => writer.updateSource(2n, { a: 'b' })).toThrow(coded('ENOENT', { syscall: 'marquise_update_source' }));
    expect(() => new SpoolWriter('other')).toThrow(/^ENOENT.*MARQUISE_SPOOL_DIR/);
  });
});

test('a library that is missing, or of the other version, is an error that says where it looked', (context) => {
  const { root, folder } = standIn(context);
  const wrongVersion = join(root, 'libmarquise.so.2');
  vi.stubEnv('LIBMARQUISE_PATH', `${folder}:${wrongVersion}`);
  expect(() => new Consumer(ENDPOINT)).toThrow(coded('LIBRARY_MISSING'));
  expect(() => new Consumer(ENDPOINT)).toThrow(join(folder, 'libmarquise.so.1'));
  expect(() => new Consumer(ENDPOINT)).toThrow(/libmarquise\.so\.2: .*marquise_consumer_new/);
  expect(hashIdentifier('b')).toBe(98n);
});
