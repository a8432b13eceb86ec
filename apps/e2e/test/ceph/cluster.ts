// One Ceph cluster for all the tests of a file, and Ceph's own `rados` as the witness of what a pool holds.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RadosStore } from '@marquise/store-rados';
import { programOrSkip, startCeph } from '@marquise/testkit';
import { Address, columnToBurst, makeOrigin, servicePorts, TimeStamp } from '@marquise/types';
import { afterAll, beforeEach, onTestFinished } from 'vitest';
import { CLI, collect, serverPort, startNode, tempFolder } from '../support/index.js';

export const TIMEOUT_MS = 600_000;
/** An eighth of Ceph's default, so that a test can reach it. */
export const MAX_OBJECT_BYTES = 16 * 2 ** 20;
export const ORIGIN = makeOrigin('SHOP');
export const WORDS = Address.of(2n);
export const TEXTS = Address.of(3n);

/** Starts the cluster before the first test, and returns a function that gives it. */
export function useCeph() {
  let root;
  let starting;
  let ceph;
  beforeEach(async (context) => {
    for (const program of ['ceph-mon', 'ceph-osd', 'ceph', 'rados']) programOrSkip(program, context);
    starting ??= (async () => {
      root = mkdtempSync(join(tmpdir(), 'marquise-'));
      ceph = await startCeph({ root });
      await ceph.run('ceph', 'config', 'set', 'global', 'osd_max_object_size', String(MAX_OBJECT_BYTES));
    })();
    await starting;
  }, TIMEOUT_MS);
  afterAll(async () => {
    await ceph?.stop();
    if (root) rmSync(root, { recursive: true, force: true });
  });
  return () => ceph;
}

export class TestPool {
  #created;

  /** @param layout What stores and servers ask for. Without it, a new pool gets the default. */
  constructor(
    private readonly cluster,
    readonly name,
    readonly layout = undefined,
  ) {}

  get flags() {
    return ['--ceph-conf', this.cluster().configFile, '--ceph-timeout', '2m'];
  }

  /** Makes the pool on first use, and empties it after that. */
  async empty() {
    if (this.#created) await this.cluster().run('rados', 'purge', this.name, '--yes-i-really-really-mean-it');
    return this.ready();
  }

  async ready() {
    this.#created ??= this.cluster().createPool(this.name, 4);
    await this.#created;
    return this;
  }

  /** A store that is closed when the test ends. What it logs is in its `log`. */
  async open(options = {}) {
    const log = [];
    const keep = (line) => log.push(line);
    const store = await RadosStore.open({
      pool: this.name,
      configFile: this.cluster().configFile,
      timeoutMs: 120_000,
      layout: this.layout,
      logger: { info: keep, warn: keep, error: keep },
      ...options,
    });
    onTestFinished(() => store.close());
    return Object.assign(store, { log });
  }

  async serve({ port = undefined, flags = [] } = {}) {
    port ??= await serverPort();
    const args = ['serve', '--store', `rados:${this.name}`, '--port', String(port), ...this.flags, ...flags];
    const server = startNode([CLI, ...args, ...(this.layout ? ['--ceph-layout', this.layout] : [])]);
    await server.printed('ready');
    return { ...server, url: `tcp://127.0.0.1:${port}`, httpUrl: `http://127.0.0.1:${servicePorts(port).http}` };
  }

  rados(...args) {
    return this.cluster().run('rados', '--pool', this.name, ...args.map(String));
  }

  async names() {
    return (String(await this.rados('ls')).match(/.+/g) ?? []).sort();
  }

  get(name) {
    return this.rados('get', name, '-');
  }

  async put(name, bytes, verb = 'put') {
    const file = join(tempFolder(), 'object');
    writeFileSync(file, bytes);
    await this.rados(verb, name, file);
  }

  /** How many epochs a day map has. */
  async epochs(origin, kind) {
    return (await this.get(`02_${origin}_${kind}_days`)).length / 16;
  }
}

export function words(...values) {
  return Buffer.from(BigUint64Array.from(values, BigInt).buffer);
}

/** A write body. Each point's payload is its time unless `payloadAt` says otherwise, in digits if it is extended. */
export function body(address, times, payloadAt = (time) => time) {
  const payloads =
    address % 2n === 0n
      ? BigUint64Array.from(times, (time) => BigInt(payloadAt(time)))
      : times.map((time) => Buffer.from(String(payloadAt(time))));
  return columnToBurst(address, { times: BigUint64Array.from(times, BigInt), payloads });
}

/** The points of an address, as pairs of numbers. */
export async function read(store, address, { origin = ORIGIN, from = 0, to = TimeStamp.MAX, descending = false } = {}) {
  const pieces = await collect(store.points(origin, address, { from: BigInt(from), to: BigInt(to) }, { descending }));
  const numberOf = (payload) => Number(typeof payload === 'bigint' ? payload : Buffer.from(payload));
  return pieces.flatMap(({ times, payloads }) =>
    Array.from(times, (time, at) => [Number(time), numberOf(payloads[at])]),
  );
}

export const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
/** What `read` gives for the points that `body` makes by default. */
export const pairs = (times) => times.map((time) => [time, time]);
