import { Address, columnToBurst, makeOrigin, TimeStamp } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { test } from 'vitest';
import { openRecord } from '../../src/pool-record.js';
import { EMPTY_MANIFEST, objectsFreed } from '../../src/segments/format/manifest.js';
import { SegmentStore } from '../../src/segments/segment-store.js';
import { Link, SimulatedPool } from './simulated-objects.js';

export const ORIGIN = makeOrigin('SHOP');
export const WEEK = 2n ** 49n;
/** The start of the week that a simulation begins in. */
export const NOW = ((BigInt(Date.UTC(2026, 0, 1)) * 1_000_000n) / WEEK) * WEEK;
export const WORDS = Address.of(2n);
export const ALL_TIME = { from: TimeStamp.MIN, to: TimeStamp.MAX };

/** A store on a simulated pool, with a vault on it. What it warns of is in `log`. */
export async function startServer(
  pool,
  { keep = 'last', tuning = {}, cacheBytes = 2 ** 24, readOnly = false, limits = {}, link = new Link(pool) } = {},
) {
  const log = [];
  const logger = { info() {}, warn: (line) => log.push(line), error: (line) => log.push(line) };
  const record = await openRecord(link.access, { layout: 'segments', keep, readOnly });
  const store = await SegmentStore.open(link.access, record, { readOnly, cacheBytes, logger, tuning });
  return { link, store, log, vault: await Vault.on(store, { limits }) };
}

/** A write body of pairs of time and number. An odd address gets the numbers as text. */
export function body(address, points) {
  const times = BigUint64Array.from(points, ([time]) => time);
  const payloads =
    address % 2n
      ? points.map(([, value]) => Buffer.from(String(value)))
      : BigUint64Array.from(points, ([, value]) => BigInt(value));
  return columnToBurst(address, { times, payloads });
}

export const tell = ({ vault }, source, points, sources = [source]) =>
  vault.writeBatch({ origin: ORIGIN, sources, body: body(source.address, points) });

export function pairsOf({ times, payloads }) {
  return Array.from(times, (time, at) => [
    time,
    Number(typeof payloads[at] === 'bigint' ? payloads[at] : Buffer.from(payloads[at])),
  ]);
}

export async function read(store, address, range = ALL_TIME, descending = false) {
  return (await collect(store.points(ORIGIN, address, range, { descending }))).flatMap(pairsOf);
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export const upTo = (count) => Array.from({ length: count }, (_, index) => index);
export const ramp = (count, start = NOW) => upTo(count).map((step) => [start + BigInt(step), step]);

/** The manifest and the entries, as an operator would read them. */
export function headOf(pool) {
  const lines = pool.objects.get('m2.SHOP.head').bytes.toString().trim().split('\n');
  const [manifest, ...entries] = lines.map((line) => JSON.parse(line.slice(0, -22)));
  return { manifest, entries, segments: Object.values(manifest.shards).flat() };
}

/** Every object that a head names. */
export const objectsOf = (contents) => objectsFreed(contents, { manifest: EMPTY_MANIFEST, entries: [] });

export function simulated(name, play) {
  test(name, { timeout: 120_000 }, () => {
    const pool = new SimulatedPool();
    const sleep = (ms) => new Promise((resolve) => pool.clock.after(ms, resolve));
    return pool.run(play(pool, sleep));
  });
}

/** Resolves when a call that passes the test has taken effect. Its server then does nothing for an hour. */
export function pauseAt(pool, link, isIt) {
  return new Promise((resolve) => {
    pool.onCall = (call) => {
      if (call.link !== link || !isIt(call)) return;
      link.pausedUntilMs = pool.clock.monotonic() + 3_600_000;
      pool.onCall = () => {};
      resolve(call);
    };
  });
}
