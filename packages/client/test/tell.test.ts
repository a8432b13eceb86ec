import { runInNewContext } from 'node:vm';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Batch, Marquise } from '../src/index.js';
import { FarEnd, machine, range } from './support.js';

const DATE = new Date('2026-03-04T05:06:07.008Z');
const DATE_NS = BigInt(DATE.getTime()) * 1_000_000n;
const NOW_NS = BigInt(Date.UTC(2026, 0, 1)) * 1_000_000n;
const TAGS = { metric: 'm' };

async function told(tell, world = machine()) {
  const { client } = world.start();
  await tell(client);
  await world.finish(client.flush());
  return world.far.points;
}

describe('the forms of tell', () => {
  test.for([
    [[], 'counter', 1, NOW_NS, {}],
    [[DATE], 'counter', 1, DATE_NS, {}],
    [[TAGS], 'counter', 1, NOW_NS, TAGS],
    [[DATE, TAGS], 'counter', 1, DATE_NS, TAGS],
    [[42], 'float', 42, NOW_NS, {}],
    [[42, DATE], 'float', 42, DATE_NS, {}],
    [[42, TAGS], 'float', 42, NOW_NS, TAGS],
    [[42, DATE, TAGS], 'float', 42, DATE_NS, TAGS],
    [[42, undefined, TAGS], 'float', 42, NOW_NS, TAGS],
    [[7n, TAGS], 'int', 7n, NOW_NS, TAGS],
    [[1, 1_790_000_000_123_456_789n], 'float', 1, 1_790_000_000_123_456_789n, {}],
    [[1, 0n], 'float', 1, 0n, {}],
    [[1, 2n ** 64n - 1n], 'float', 1, 2n ** 64n - 1n, {}],
  ])('%o is a point of kind %s', async ([args, kind, value, time, tags]) => {
    expect(await told((client) => expect(client.tell(...args)).toBeUndefined())).toEqual([{ tags, time, kind, value }]);
  });

  test.for([
    [1, 'float'],
    [-0, 'float'],
    [Number.NaN, 'float'],
    [Number.NEGATIVE_INFINITY, 'float'],
    [2 ** 70, 'float'],
    [2n ** 63n - 1n, 'int'],
    [-(2n ** 63n), 'int'],
    ['', 'text'],
    ['\ufeffé\0日本😀', 'text'],
    [false, 'bool'],
    [Uint8Array.of(), 'binary'],
    [Uint8Array.of(0xe6, 0x97, 0xa5, 0xff, 0), 'binary'],
  ])('the type of %o makes it %s, and it arrives whole', async ([value, kind]) => {
    expect(await told((client) => client.tell(value))).toMatchObject([{ kind, value }]);
  });

  test('bytes are copied at the call, from a view, a buffer or another realm', async () => {
    const bytes = Uint8Array.of(1, 2, 3);
    const points = await told((client) => {
      client.tell(bytes.subarray(1));
      client.tell(bytes.buffer);
      client.tell(...runInNewContext('[Uint8Array.of(9), new Date(5), { a: 1 }]'));
      bytes.fill(0);
    });
    expect(points.map(({ value }) => [...value])).toEqual([[2, 3], [1, 2, 3], [9]]);
  });

  test('tags become text, hold any text, and name one series in any order', async () => {
    const odd = { 'a:b,c': '%3A,\0\n', ['__proto__']: '', é: '😀' };
    const points = await told((client) => {
      client.tell(1, { n: 3, big: 4n, yes: true });
      client.tell(2, { yes: 'true', big: 4, n: '3' });
      client.tell(3, odd);
    });
    const plain = { big: '4', n: '3', yes: 'true' };
    expect(points.map(({ tags }) => tags)).toEqual([plain, plain, odd]);
    expect(points[1].time).toBe(points[0].time + 1n);
  });

  test('a tags object that is changed between calls names another series', async () => {
    const points = await told((client) => {
      const tags: Record<string, string> = { a: '1' };
      client.tell(1, tags);
      tags.b = '2';
      client.tell(1, tags);
      delete tags.a;
      client.tell(1, tags);
    });
    expect(points.map(({ tags }) => tags)).toEqual([{ a: '1' }, { a: '1', b: '2' }, { b: '2' }]);
  });

  test.for([
    [[undefined], TypeError, 'BAD_ARGUMENTS'],
    [[undefined, TAGS], TypeError, 'BAD_ARGUMENTS'],
    [[null], TypeError, 'BAD_ARGUMENTS'],
    [[Symbol('s')], TypeError, 'BAD_ARGUMENTS'],
    [[[1]], TypeError, 'BAD_ARGUMENTS'],
    [[new Map()], TypeError, 'BAD_ARGUMENTS'],
    [[1, TAGS, DATE], TypeError, 'BAD_ARGUMENTS'],
    [[1, 2], TypeError, 'BAD_ARGUMENTS'],
    [[1, null, TAGS], TypeError, 'BAD_ARGUMENTS'],
    [[1, DATE, TAGS, 4], TypeError, 'BAD_ARGUMENTS'],
    [[2n ** 63n], RangeError, 'OUT_OF_RANGE'],
    [[-(2n ** 63n) - 1n], RangeError, 'OUT_OF_RANGE'],
    [[1, -1n], RangeError, expect.any(String)],
    [[1, 2n ** 64n], RangeError, expect.any(String)],
    [[1, new Date(-1)], RangeError, expect.any(String)],
    [[1, new Date(Number.NaN)], RangeError, expect.any(String)],
    [[1, { a: undefined }], TypeError, 'BAD_TAGS'],
    [[1, { a: {} }], TypeError, 'BAD_TAGS'],
    [[1, { _kind: 'int' }], RangeError, 'RESERVED_TAG'],
  ])('%o throws at the call, and leaves its neighbours whole', async ([args, type, code]) => {
    const points = await told((client) => {
      client.tell('before');
      expect(() => client.tell(...args)).toThrow(type);
      expect(() => client.tell(...args)).toThrow(expect.objectContaining({ code }));
      client.tell('after');
    });
    expect(points.map(({ value }) => value)).toEqual(['before', 'after']);
  });

  test('a value of 16 MiB arrives, and a larger value or huge tags are refused', async () => {
    const points = await told((client) => {
      client.tell(new Uint8Array(2 ** 24));
      expect(() => client.tell(new Uint8Array(2 ** 24 + 1))).toThrow(/valueBytes/);
      expect(() => client.tell(1, { a: 'é'.repeat(40_000) })).toThrow(/tagBytes/);
      const many = Object.fromEntries(range(0, 1001).map((key) => [key, 1]));
      expect(() => client.series(many)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
      client.tell('x');
    });
    expect(points.map(({ value }) => value.length)).toEqual([2 ** 24, 1]);
  });

  test('tellBatch keeps times as they are, in order with other points', async () => {
    const point = { tags: TAGS, time: 5n, kind: 'counter', value: 3 } as const;
    const points = await told((client) => {
      client.tell(1, 1n);
      client.tellBatch(Batch.of('TEST', [point, point]));
      expect(() => client.tellBatch(Batch.of('OTHER', [point]))).toThrow(/origin TEST/);
    });
    expect(points).toMatchObject([{ time: 1n }, point, point]);
  });
});

describe('a series handle', () => {
  test('tells values, times and increments', async () => {
    const points = await told((client) => {
      const series = client.series(TAGS);
      series.tell(1.5, DATE);
      series.tell('text');
      series.tell(DATE);
      series.increment(9n);
      expect(() => series.tell(undefined)).toThrow(/missing value/);
      expect(() => series.tell(1, 2)).toThrow(/unit is unknown/);
    });
    expect(points).toEqual([
      { tags: TAGS, time: DATE_NS, kind: 'float', value: 1.5 },
      { tags: TAGS, time: NOW_NS, kind: 'text', value: 'text' },
      { tags: TAGS, time: DATE_NS, kind: 'counter', value: 1 },
      { tags: TAGS, time: 9n, kind: 'counter', value: 1 },
    ]);
  });

  test('with a kind takes what fits that kind', async () => {
    const points = await told((client) => {
      const ints = client.series(TAGS, { kind: 'int' });
      ints.tell(-42);
      client.series(TAGS, { kind: 'uint' }).tell(2n ** 64n - 1n);
      client.series(TAGS, { kind: 'counter' }).tell(3);
      for (const bad of [0.5, 2 ** 53, 'text']) expect(() => ints.tell(bad)).toThrow(/kind int/);
      expect(() => ints.tell()).toThrow(/cannot be incremented/);
      expect(() => client.series(TAGS, { kind: 'real' })).toThrow(/must be one of/);
    });
    expect(points.map(({ kind, value }) => [kind, value])).toEqual([
      ['int', -42n],
      ['uint', 2n ** 64n - 1n],
      ['counter', 3],
    ]);
  });
});

describe('times', () => {
  const isRising = (points) => points.every(({ time }, i) => i === 0 || time > points[i - 1].time);

  test('follow the wall clock through a sleep, and still rise when it is set back a little', async () => {
    const world = machine();
    const points = await told((client) => {
      for (const stepMs of [0, 0, 3_600_000, -60_000, 0, 60_001]) {
        world.clock.step(stepMs);
        client.tell(1);
      }
    }, world);
    const hour = 3_600_000_000_000n;
    expect(points.map(({ time }) => time - NOW_NS)).toEqual([0n, 1n, hour, hour + 1n, hour + 2n, hour + 1_000_000n]);
  });

  test.for(['ns', 's'] as const)(
    'in %s follow a large step back, say so once, and overwrite nothing',
    async (timePrecision) => {
      const { start, far, clock, finish } = machine();
      const { client, heard } = start({ timePrecision });
      const year = 365 * 86_400_000;
      for (const stepMs of [0, year, -year, 0]) {
        clock.step(stepMs);
        client.tell(1, TAGS);
        client.tell({ metric: 'count' });
        await clock.advance(1);
      }
      await finish(client.flush());
      expect(far.points.map(({ time }) => time > NOW_NS + 10_000_000n)).toEqual([0, 0, 1, 1, 0, 0, 0, 0].map(Boolean));
      expect(new Set(far.points.map(({ time, kind }) => `${kind} ${time}`)).size).toBe(8);
      expect(heard.clockStep).toMatchObject([{ backMs: year - 1 }]);
    },
  );

  test.for([
    [undefined, 2],
    ['add', 3],
    ['replace', 1],
  ] as const)(
    'of increments that three runs give, two in one slot, count with %s as %i',
    async ([repeatedIncrements, sum]) => {
      const { start, far, finish } = machine();
      const places = new Set();
      far.gate = (batch) => places.add(Buffer.from(batch.body).toString('hex'));
      const run = () => start({ repeatedIncrements }).client;
      const count = (client) => finish(Promise.resolve(client.increment(5n, TAGS)).then(() => client.close()));
      for (const client of [run(), run()]) await count(client);
      await count(run());
      expect([far.points.length, places.size]).toEqual([3, sum]);
    },
  );

  test('rise in a tight loop on the real clock, and lie between its start and its end', async () => {
    const far = new FarEnd();
    const startMs = Date.now();
    await Marquise.open(far, { spool: false }, (client) => range(0, 20_000).map((value) => client.tell(value)));
    expect(far.points).toHaveLength(20_000);
    expect(isRising(far.points)).toBe(true);
    expect(far.points[0].time / 1_000_000n).toBeGreaterThanOrEqual(startMs);
    expect(far.points[19_999].time / 1_000_000n).toBeLessThanOrEqual(Date.now() + 2);
  });

  test('are never earlier than a Date made before them, though the wall clock is read only now and then', async () => {
    const world = machine();
    let elapsedMs = 0.37;
    let stepMs = 0.81;
    const clock = {
      now: () => Math.floor(1e12 + stepMs + elapsedMs),
      monotonic: () => elapsedMs,
      after: (delayMs, callback) => world.clock.after(delayMs, callback),
    };
    const { client } = world.start({ clock });
    const dates = range(0, 6000).map((index) => {
      elapsedMs += 0.003;
      if (index % 1000 === 999) [elapsedMs, stepMs] = [elapsedMs + 0.06, stepMs + 5000.3];
      client.tell(index, { shard: index % 7 });
      return clock.now();
    });
    await world.finish(client.flush());
    const aheadMs = world.far.points.map(({ time }, index) => Number(time / 1_000_000n) - dates[index]);
    expect(aheadMs).toHaveLength(6000);
    expect(aheadMs.filter((ms) => ms !== 0 && ms !== 1)).toEqual([]);
  });

  test.for([
    ['ms', 1_234_000_000n],
    ['s', 1_000_000_000n],
  ] as const)('are rounded down to the %s on request, overwrite nothing, and leave increments alone', async (row) => {
    const { clock, far, start, finish } = machine();
    const startNs = BigInt(clock.now()) * 1_000_000n;
    const { client } = start({ timePrecision: row[0] });
    await clock.advance(1234.5);
    client.tell(1, TAGS);
    client.tell(2, TAGS);
    client.tell({ metric: 'logins' });
    await finish(client.flush());
    const [first, second, increment] = far.points.map(({ time }) => time - startNs);
    expect([first, second]).toEqual([row[1], row[1] + 1n]);
    expect(increment).toBeGreaterThan(1_234_000_000n);
  });

  test('still rise after ever-new tags have made the client forget a series', async () => {
    const points = await told((client) => {
      const handle = client.series(TAGS);
      for (let i = 0; i < 250; i++) {
        client.tell(1, { id: String(i).padEnd(60_000) });
        if (i % 2 === 0) handle.tell(i);
        else client.tell(i, TAGS);
      }
    });
    const ours = points.filter(({ tags }) => tags.metric);
    expect(ours.map(({ value }) => value)).toEqual(range(0, 250));
    expect(isRising(ours)).toBe(true);
  });

  test('of increments at one instant move by under 1 ms, and no two share a place however many there are', async () => {
    const world = machine();
    const places = new Set();
    world.far.send = async (batch) => {
      const body = Buffer.from(batch.body);
      for (let at = 0; at < body.length; at += 24) places.add(body.toString('hex', at, at + 16));
      if (world.far.points.length === 0) world.far.points.push(...batch);
    };
    const points = await told((client) => {
      for (let i = 0; i < 1000; i++) client.tell(DATE);
      // More times than the client remembers, and then the first again.
      for (let i = 1; i <= 110_000; i++) client.increment(DATE_NS + BigInt(i));
      for (let i = 0; i < 1000; i++) client.tell(DATE);
    }, world);
    expect(points[999].time - DATE_NS).toBeLessThan(1_000_000n);
    expect(places.size).toBe(112_000);
  });
});

describe('making and closing a client', () => {
  test.for([
    ['nowhere', {}, 'BAD_URL'],
    ['gopher://127.0.0.1', {}, 'BAD_URL'],
    ['file:', {}, 'BAD_URL'],
    [{ send() {} }, {}, 'BAD_TRANSPORT'],
    [new FarEnd(), 5, 'BAD_OPTION'],
    [new FarEnd(), { batchPeriodMs: -1 }, 'BAD_OPTION'],
    [new FarEnd(), { batchPeriodMs: '5' }, 'BAD_OPTION'],
    [new FarEnd(), { maxSpoolBytes: Number.NaN }, 'BAD_OPTION'],
    [new FarEnd(), { whenFull: 'block' }, 'BAD_OPTION'],
    [new FarEnd(), { repeatedIncrements: true }, 'BAD_OPTION'],
    [new FarEnd(), { spool: true }, 'BAD_OPTION'],
  ])('%o with %o is refused at once', ([target, options, code]) => {
    expect(() => new Marquise(target, options)).toThrow(expect.objectContaining({ code }));
  });

  test('the origin comes from the option, then MARQUISE_ORIGIN, then LIBMARQUISE_ORIGIN', () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    const originOf = (origin = undefined) => machine().start({ origin }).client.origin;
    vi.stubEnv('MARQUISE_ORIGIN', '').stubEnv('LIBMARQUISE_ORIGIN', '');
    expect(originOf()).toBe('DEFAULT');
    vi.stubEnv('LIBMARQUISE_ORIGIN', 'OLD');
    expect(originOf()).toBe('OLD');
    vi.stubEnv('MARQUISE_ORIGIN', 'NEW');
    expect([originOf(), originOf('OWN')]).toEqual(['NEW', 'OWN']);
  });

  test("open returns its block's result, and delivers and closes even if the block throws", async () => {
    const far = new FarEnd();
    expect(await Marquise.open(far, { spool: false }, () => 'result')).toBe('result');
    const failing = Marquise.open(far, { spool: false }, (client) => {
      client.tell(1);
      throw new Error('From the block.');
    });
    await expect(failing).rejects.toThrow('From the block.');
    expect([far.values, far.closes]).toEqual([[1], 2]);
  });

  test('use after close is a clear error, and a second close is harmless', async () => {
    const { start, far, finish } = machine();
    const { client } = start();
    const series = client.series(TAGS);
    await finish(Promise.all([client.close(), client.close()]));
    await client[Symbol.asyncDispose]();
    const closed = expect.objectContaining({ code: 'CLOSED', message: expect.stringContaining('is closed') });
    for (const use of [() => client.tell(1), () => series.tell(1), () => client.series(), () => client.read()])
      expect(use).toThrow(closed);
    for (const use of ['flush', 'sync', 'connect', 'list']) await expect(client[use]()).rejects.toEqual(closed);
    expect(far.closes).toBe(1);
  });
});
