// Several servers on one simulated pool, which are killed, paused and cut off at any step, against a model.
// MARQUISE_SEED replays one history, and MARQUISE_RUNS makes the run longer.
import { Address, makeSourceDict, Source } from '@marquise/types';
import { expect, test, vi } from 'vitest';
import { Head } from '../src/segments/head.js';
import { Model } from './support/model.js';
import {
  ALL_TIME,
  body,
  collect,
  headOf,
  NOW,
  ORIGIN,
  objectsOf,
  pairsOf,
  read,
  startServer,
  upTo,
  WEEK,
} from './support/servers.js';
import { Link, SimulatedPool } from './support/simulated-objects.js';

const SEEDS = process.env.MARQUISE_SEED
  ? [Number(process.env.MARQUISE_SEED)]
  : upTo(Number(process.env.MARQUISE_RUNS ?? 24));
const SERVERS = 3;
const HISTORY_MS = 60_000;
/** Everything happens often, and a pause outlasts leases, graces and epochs. */
const TUNING = {
  stripeBytes: 700,
  logBytes: 1500,
  flushBytes: 2000,
  flushEntries: 12,
  mergeBytes: 12_000,
  coldMs: 8000,
  leaseMs: 1500,
  graceMs: 100,
  patrolMs: 2000,
  epochMs: 3000,
};
const SOURCES = upTo(10).map((id) => Source.of({ id }, id % 4 === 3 ? 'text' : 'uint'));
const SHARED_DICT = Address.of(2n);
/** One is in another era. */
const WEEKS = [NOW - 20n * WEEK, NOW - WEEK, NOW];
const EXPECTED_FAILURES = ['ETIMEDOUT', 'OBJECT_BUSY'];

class History {
  readonly pool;
  readonly model;
  readonly servers = [];
  readonly faults = [];
  readonly announced = new Set();
  readonly keys = new Set();
  successes = 0;
  #value = 0;
  #isOver = false;

  constructor(seed) {
    this.pool = new SimulatedPool(seed);
    this.model = new Model(seed % 2 ? 'first' : 'last');
    this.pool.faultRate = [0, 0.003, 0.015][seed % 3];
  }

  async play() {
    const { pool } = this;
    pool.onCall = ({ verb, name, link }) => {
      if (name.endsWith('.head') ? verb !== 'read' : verb === 'delete') this.#checkHead();
      // Between two calls is the only place where a server can be stopped, as far as others can tell.
      if (!this.#isOver && pool.random() < (verb === 'put' ? 0.02 : 0.002)) this.#strike(link);
    };
    for (const _ of upTo(SERVERS)) this.#start();
    await pool.clock.advance(HISTORY_MS);
    this.#isOver = true;
    pool.faultRate = 0;
    for (const { link } of this.servers) link.pausedUntilMs = link.cutOffUntilMs = 0;
    await pool.clock.advance(70_000);
    await pool.run(this.#checkEnd());
    if (this.faults.length > 0) throw this.faults[0];
  }

  #pick(items) {
    return items[Math.floor(this.pool.random() * items.length)];
  }

  #sleep(link, maxMs) {
    return new Promise((resolve) => link.access.clock.after(maxMs * this.pool.random(), resolve));
  }

  #strike(link) {
    const untilMs = this.pool.clock.monotonic() + 12_000 * this.pool.random();
    const blow = this.#pick(['kill', 'pause', 'pause', 'cut off']);
    if (blow === 'pause') link.pausedUntilMs = untilMs;
    else if (blow === 'cut off') link.cutOffUntilMs = untilMs;
    else if (!link.isDead) {
      link.isDead = true;
      this.#start();
    }
  }

  async #start() {
    const link = new Link(this.pool);
    link.skewMs = this.#pick([0, 0, 5000, -3_600_000]);
    const { pool } = this;
    link.resendMsOf = () => (pool.random() < pool.faultRate ? 2000 * pool.random() : undefined);
    const options = { link, keep: this.model.keep, tuning: TUNING, cacheBytes: this.#pick([1, 2 ** 20]) };
    let server;
    while (!server) server = await this.#tolerate(startServer(this.pool, options));
    this.servers.push(server);
    const client = async (maxPauseMs, actions) => {
      while (!this.#isOver) {
        await this.#tolerate(
          this.#pick(actions)
            .call(this, server)
            .then(() => this.successes++),
        );
        await this.#sleep(link, maxPauseMs);
      }
    };
    void client(300, [this.#write]);
    void client(600, [this.#write, this.#addKey]);
    void client(500, [this.#read]);
    void client(12_000, [this.#delete, this.#delete, this.#dropOld, this.#compact]);
  }

  #tolerate(promise) {
    return promise.catch((error) => void (EXPECTED_FAILURES.includes(error.code) || this.faults.push(error)));
  }

  #time() {
    return this.#pick(WEEKS) + BigInt(this.#pick(upTo(12)));
  }

  /** Half of the series are only ever written to in the past, so that they expire and return. */
  async #write({ vault }) {
    const source = this.#pick(SOURCES);
    const times = new Set(upTo(5).map(() => this.#time()));
    const points = [...times]
      .filter((time) => time < NOW || SOURCES.indexOf(source) < 5)
      .map((time) => [time, ++this.#value]);
    const acknowledge = this.model.write(source.address, points);
    const sources = this.announced.has(source) && this.pool.random() < 0.8 ? [] : [source];
    await vault.writeBatch({ origin: ORIGIN, sources, body: body(source.address, points) });
    acknowledge();
    if (points.length > 0) this.announced.add(source);
  }

  async #addKey({ vault }) {
    if (this.keys.size > 30) return;
    const key = `k${++this.#value}`;
    await vault.updateSource(ORIGIN, SHARED_DICT, makeSourceDict({ [key]: '' }));
    this.keys.add(key);
  }

  /** Some readers are slow, so that what they read is replaced and deleted under them. */
  async #read({ store, link }) {
    const { address } = this.#pick(SOURCES);
    const [from, to] = [this.#time(), this.#time()].sort((a, b) => Number(a - b));
    const [range, descending, maxPauseMs] = [
      this.#pick([ALL_TIME, { from, to }]),
      this.#pick([true, false]),
      this.#pick([0, 0, 1500]),
    ];
    const check = this.model.read(address, range);
    const points = [];
    for await (const piece of store.points(ORIGIN, address, range, { descending })) {
      points.push(...pairsOf(piece));
      await this.#sleep(link, maxPauseMs);
    }
    check(descending ? points.reverse() : points);
  }

  async #delete({ vault }) {
    const { address } = this.#pick(SOURCES);
    const [from, to] = [this.#time(), this.#time()].sort((a, b) => Number(a - b));
    const acknowledge = this.model.delete((other, time) => other === address && from <= time && time <= to, true);
    await vault.deletePoints(ORIGIN, [address], { from, to });
    acknowledge();
  }

  async #dropOld({ store }) {
    const acknowledge = this.model.delete((_, time) => time < NOW, false);
    await store.dropBefore(NOW);
    acknowledge();
  }

  #compact({ store }) {
    return store.compact(false);
  }

  #checkHead() {
    if (!this.pool.objects.has('m2.SHOP.head')) return;
    const missing = [...objectsOf(headOf(this.pool))].find((name) => !this.pool.objects.has(name));
    if (missing) this.faults.push(new Error(`The head names ${missing}, which is gone.`));
  }

  async #checkEnd() {
    const live = this.servers.filter(({ link }) => !link.isDead);
    const fresh = await startServer(this.pool, { keep: this.model.keep, tuning: TUNING });
    const stateOf = async ({ store }) => {
      const points = [];
      for (const { address } of SOURCES) {
        const check = this.model.read(address, ALL_TIME);
        check(points[points.push(await read(store, address)) - 1]);
      }
      const dicts = new Map((await collect(store.sources(ORIGIN, {}))).map(({ address, dict }) => [address, dict]));
      return { points, dicts };
    };
    const before = await stateOf(fresh);
    for (const server of live) expect(await stateOf(server)).toEqual(before);
    for (const { vault } of live) await vault.close();

    await fresh.store.compact(false);
    const { points, dicts } = await stateOf(fresh);
    expect(points).toEqual(before.points);
    expect([...(dicts.get(SHARED_DICT)?.keys() ?? [])]).toEqual(expect.arrayContaining([...this.keys]));
    for (const [index, { address }] of SOURCES.entries()) {
      if (points[index].some((point) => this.model.isAcknowledged(address, point)))
        expect(dicts.has(address)).toBe(true);
    }
    expect(await collect(fresh.store.verify())).toEqual([]);
    expect(this.pool.names(/^m2\.SHOP\.\d/).sort()).toEqual([...objectsOf(headOf(this.pool))].sort());
    const warnings = [...this.servers, fresh].flatMap(({ log }) => log);
    expect(warnings.filter((line) => !/timed out|busy/.test(line))).toEqual([]);
  }
}

test.each(SEEDS)('history %i loses and doubles nothing, and leaves no orphan', { timeout: 300_000 }, async (seed) => {
  const history = new History(seed);
  await history.play();
  expect(history.successes).toBeGreaterThan(50);
});

test.each([
  [
    'commits to a log that has been flushed and deleted',
    () => vi.spyOn(Head.prototype, 'accepts').mockReturnValue(true),
  ],
  [
    'reads without asking what other servers have written',
    () => {
      const { refresh } = Head.prototype;
      return vi.spyOn(Head.prototype, 'refresh').mockImplementation(async function () {
        return this.exists && this.context.random() < 0.5 ? this.contents : refresh.call(this);
      });
    },
  ],
])('the histories fail a store that %s', { timeout: 300_000 }, async (_, sabotage) => {
  const spy = sabotage();
  const playAll = async () => {
    for (const seed of upTo(10)) await new History(seed).play();
  };
  await expect(playAll().finally(() => spy.mockRestore())).rejects.toThrow(
    /cannot have|which is gone|incomplete|to deeply equal/,
  );
});
