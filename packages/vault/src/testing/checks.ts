// What every Store promises.
import assert from 'node:assert/strict';
import { Address, makeSourceDict, originFor, type SourceDict, TimeStamp } from '@marquise/types';
import type { Keep } from '../store.js';
import { bodyOf, collect, newOrigin, type Point, type StoreSubject, Trial } from './trial.js';

export interface StoreCheck {
  readonly name: string;
  /** Rejects if the store breaks the promise. */
  run(subject: StoreSubject): Promise<void>;
}

const WORDS = Address.of(0xf00d_0000_0000_0002n);
const TEXTS = Address.extended(WORDS);
/** It shares a bucket with WORDS wherever buckets are a power of two. */
const NEIGHBOUR = Address.of(WORDS - 2n ** 32n);
const BOTH = [WORDS, TEXTS];
const NOW = 1_790_000_000_000_000_000n;
const ALL_TIME = { from: TimeStamp.MIN, to: TimeStamp.MAX };
const KEEPS: readonly Keep[] = ['first', 'last'];

function check(name: string, body: (trial: Trial) => Promise<void>, keep: Keep = 'last'): StoreCheck {
  return { name, run: (subject) => Trial.run(subject, keep, body) };
}

/** A point some nanoseconds after NOW, with a number in the form that its address takes. */
function point(address: Address, step: number, value = step): Point {
  return [NOW + BigInt(step), address === TEXTS ? String(value) : BigInt(value)];
}

function points(address: Address, steps: readonly number[]): Point[] {
  return steps.map((step) => point(address, step));
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

const pointChecks: StoreCheck[] = [
  check('an origin that was never written to has nothing', async (trial) => {
    for (const address of BOTH) assert.deepEqual(await trial.read(address), []);
    assert.equal((await trial.dicts()).size, 0);
    assert.deepEqual(await collect(trial.store.bodies(trial.origin)), []);
    assert.ok(!(await trial.store.origins()).includes(trial.origin));
  }),

  check('an empty body makes an origin, and no point', async (trial) => {
    await trial.write(WORDS, []);
    assert.ok((await trial.store.origins()).includes(trial.origin));
    assert.deepEqual(await trial.read(WORDS), []);
  }),

  check('points come back in time order, or newest first, with both ends of a range', async (trial) => {
    for (const address of BOTH) {
      for (const steps of [[5, 1], [9, 3], [7], [2, 8]]) await trial.write(address, points(address, steps));
      assert.deepEqual(await trial.read(address), points(address, [1, 2, 3, 5, 7, 8, 9]));
      const range = { from: NOW + 3n, to: NOW + 8n };
      assert.deepEqual(await trial.read(address, range), points(address, [3, 5, 7, 8]));
      assert.deepEqual(await trial.read(address, { ...range, descending: true }), points(address, [8, 7, 5, 3]));
      assert.deepEqual(await trial.read(address, { from: NOW + 4n, to: NOW + 4n }), []);
      assert.deepEqual(await trial.read(address, { from: range.to, to: range.from }), []);
    }
  }),

  check('every time and every payload is kept exactly', async (trial) => {
    const times = [0n, 1n, 2n ** 63n - 1n, 2n ** 63n, TimeStamp.MAX];
    const words = [0n, 0x7ff8_0000_0000_0001n, 2n ** 63n, TimeStamp.MAX, 1n];
    const texts = ['', '\0', '\xff\xfe', 'large'.repeat(400_000), ''];
    for (const [address, payloads] of [[WORDS, words] as const, [TEXTS, texts] as const]) {
      const written = times.map((time, index): Point => [time, payloads[index]]);
      await trial.write(address, written.toReversed());
      assert.deepEqual(await trial.read(address), written);
    }
    await trial.write(Address.of(0n), [[0n, 0n]]);
    assert.deepEqual(await trial.read(Address.of(0n)), [[0n, 0n]]);
  }),

  check('addresses and origins are apart, in one body too', async (trial) => {
    const addresses = [WORDS, TEXTS, NEIGHBOUR];
    const bodies = addresses.map((address, index) => bodyOf(address, [point(address, 0, index)]));
    const other = newOrigin();
    await trial.store.write(trial.origin, Buffer.concat(bodies));
    await trial.store.write(other, bodyOf(WORDS, [point(WORDS, 0, 7)]));
    for (const [index, address] of addresses.entries()) {
      assert.deepEqual(await trial.read(address), [point(address, 0, index)]);
    }
    assert.deepEqual(await trial.read(WORDS, { origin: other }), [point(WORDS, 0, 7)]);
    assert.deepEqual(await trial.read(TEXTS, { origin: other }), []);
  }),

  ...KEEPS.map((keep) =>
    check(
      `the ${keep} write of a point wins: in a body, among calls made together, and after a restart`,
      async (trial) => {
        const winner = (first: number, last: number): number => (keep === 'first' ? first : last);
        for (const address of BOTH) {
          await trial.write(address, [point(address, 0, 1), point(address, 0, 2), point(address, 2, 1)]);
          await Promise.all(upTo(20).map((value) => trial.write(address, [point(address, 1, value)])));
          await trial.reopen();
          await trial.write(address, [point(address, 2, 2)]);
          const expected = [winner(1, 2), winner(0, 19), winner(1, 2)].map((value, at) => point(address, at, value));
          assert.deepEqual(await trial.read(address), expected);
          assert.deepEqual(await trial.read(address, { descending: true }), expected.toReversed());
        }
      },
      keep,
    ),
  ),

  check('a long series comes in bounded pieces, whatever order it was written in', async (trial) => {
    const count = 360_000;
    const shuffled = upTo(count).map((index) => (index * 7919) % count);
    await trial.write(WORDS, points(WORDS, shuffled));
    for (const descending of [false, true]) {
      const read = await trial.read(WORDS, { descending });
      assert.equal(read.length, count);
      const isWrong = ([time, word]: Point, index: number): boolean =>
        word !== BigInt(descending ? count - 1 - index : index) || time !== NOW + word;
      assert.equal(read.findIndex(isWrong), -1);
    }
  }),

  check('a reader may leave early, and a later one sees what was written meanwhile', async (trial) => {
    await trial.write(WORDS, points(WORDS, upTo(20_000)));
    for await (const _ of trial.store.points(trial.origin, WORDS, ALL_TIME)) break;
    await trial.write(WORDS, [point(WORDS, -1, 7)]);
    assert.deepEqual(await trial.read(WORDS, { to: NOW }), [point(WORDS, -1, 7), point(WORDS, 0)]);
  }),

  ...KEEPS.map((keep) =>
    check(
      `the bodies of an origin make a copy of it where the ${keep} write wins, with no need of dicts`,
      async (trial) => {
        const addresses = [WORDS, TEXTS, NEIGHBOUR];
        const aYear = 2 ** 55;
        for (const address of addresses) {
          await trial.write(address, points(address, [3, 1]));
          await trial.write(address, [point(address, 1, 9), point(address, -aYear, 5)]);
        }
        const copy = newOrigin();
        for (const body of await collect(trial.store.bodies(trial.origin))) await trial.store.write(copy, body);
        for (const address of addresses) {
          const expected = [point(address, -aYear, 5), point(address, 1, keep === 'first' ? 1 : 9), point(address, 3)];
          assert.deepEqual(await trial.read(address, { origin: copy }), expected);
        }
      },
      keep,
    ),
  ),
];

const sourceChecks: StoreCheck[] = [
  check('sources are found by their tags as they are now', async (trial) => {
    await trial.setDict(WORDS, { host: 'a', metric: 'cpu' });
    await trial.setDict(TEXTS, { host: 'a', metric: 'log €' });
    await trial.setDict(NEIGHBOUR, {});
    assert.deepEqual(await trial.dicts({ host: 'a', metric: 'log €' }), new Map([[TEXTS, 'host:a,metric:log €,']]));
    await trial.setDict(WORDS, { host: 'b' });
    assert.deepEqual([...(await trial.dicts({ host: 'a' })).keys()], [TEXTS]);
    assert.deepEqual(await trial.dicts({ host: 'b' }), new Map([[WORDS, 'host:b,']]));
    assert.equal((await trial.dicts()).get(NEIGHBOUR), '');
    assert.equal((await trial.dicts({}, newOrigin())).size, 0);
    assert.equal(trial.store.countSources?.(trial.origin) ?? 3, 3);
    assert.ok((await trial.store.origins()).includes(trial.origin));
  }),

  check('each change starts from the one before it, and one that throws harms no other', async (trial) => {
    const add = (digit: number) => (current: SourceDict | undefined) => {
      if (digit === 4) throw new RangeError('not this one');
      return makeSourceDict({ digits: (current?.get('digits') ?? '') + digit });
    };
    const changes = upTo(8).map((digit) => trial.store.changeSource(trial.origin, WORDS, add(digit)));
    await Promise.all(changes.map((change, digit) => (digit === 4 ? assert.rejects(change, /not this one/) : change)));
    await trial.reopen();
    await trial.store.changeSource(trial.origin, WORDS, add(8));
    assert.deepEqual(await trial.dicts(), new Map([[WORDS, 'digits:01235678,']]));
  }),

  check('points list nothing, and nor does a change that gives no dict', async (trial) => {
    await trial.write(WORDS, points(WORDS, [1]));
    await trial.store.changeSource(trial.origin, WORDS, (current) => current);
    assert.equal((await trial.dicts()).size, 0);
  }),

  check('thousands of sources can be added at once', async (trial) => {
    const addresses = upTo(3000).map((index) => Address.of(BigInt(index) * 0x0012_3456_789a_bcdfn));
    await Promise.all(addresses.map((address) => trial.setDict(address, { id: String(address) })));
    await trial.reopen();
    assert.deepEqual(await trial.dicts(), new Map(addresses.map((address) => [address, `id:${address},`])));
  }),
];

const lifeChecks: StoreCheck[] = [
  check('it deletes just what it is asked to, or refuses and loses nothing', async (trial) => {
    const { store, origin } = trial;
    const ancient: Point = [1n, 1n];
    await trial.write(WORDS, [ancient, ...points(WORDS, [1, 2, 3])]);
    await trial.setDict(WORDS, { host: 'a' });
    const deletions = [
      () => store.deletePoints(origin, [WORDS], { from: NOW + 2n, to: NOW + 2n }),
      () => store.dropBefore(NOW),
      () => store.changeSource(origin, WORDS, () => undefined),
    ];
    for (const remove of deletions) {
      await (store.isAppendOnly ? assert.rejects(remove, { code: 'APPEND_ONLY' }) : remove());
    }
    await trial.reopen();
    const left = store.isAppendOnly ? [ancient, ...points(WORDS, [1, 2, 3])] : points(WORDS, [1, 3]);
    assert.deepEqual(await trial.read(WORDS), left);
    assert.equal((await trial.dicts()).size, store.isAppendOnly ? 1 : 0);
  }),

  check('a store that keeps names keeps each once, as it was given', async (trial) => {
    if (!trial.store.recordName) return;
    const names = [`${trial.origin}_a`, `${trial.origin} "é", <b>`];
    await Promise.all([...names, ...names].map((name) => trial.store.recordName?.(name)));
    await trial.reopen();
    const found = await trial.store.names?.();
    for (const name of names) assert.equal(found?.get(originFor(name)), name);
  }),

  check('closing waits for changes under way, and then every call is refused', async (trial) => {
    const { store, origin } = trial;
    const changes = [trial.write(WORDS, points(WORDS, [1])), trial.setDict(WORDS, { host: 'a' })];
    await Promise.all([...changes, store.close(), store.close()]);
    const calls = [
      () => store.write(origin, bodyOf(WORDS, points(WORDS, [2]))),
      () => store.changeSource(origin, WORDS, () => makeSourceDict({})),
      () => collect(store.points(origin, WORDS, ALL_TIME)),
      () => collect(store.sources(origin, {})),
      () => collect(store.bodies(origin)),
    ];
    for (const call of calls) await assert.rejects(call, { code: 'CLOSED' });
    await trial.reopen();
    assert.deepEqual(await trial.read(WORDS), points(WORDS, [1]));
    assert.deepEqual(await trial.dicts(), new Map([[WORDS, 'host:a,']]));
    assert.ok((await trial.store.origins()).includes(origin));
  }),
];

/** For any test runner: `for (const { name, run } of storeChecks) test(name, () => run(subject))`. */
export const storeChecks: readonly StoreCheck[] = [...pointChecks, ...sourceChecks, ...lifeChecks];
