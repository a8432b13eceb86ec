// The pools that the original daemons left behind, in both directions.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  Address,
  ContentsOperation,
  columnToBurst,
  makeOrigin,
  makeSourceDict,
  ReadRequest,
  TimeStamp,
} from '@marquise/types';
import { Vault } from '@marquise/vault';
import { expect, test } from 'vitest';
import { collect, ROOT } from '../support/index.js';
import { body, ORIGIN, pairs, read, TEXTS, WORDS, words } from './cluster.js';

const { conversations } = JSON.parse(
  readFileSync(join(ROOT, 'packages/types/test/fixtures/vaultaire-v2.json'), 'utf8'),
);
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const named = (name) => conversations.find((conversation) => conversation.name === name);

async function register(pool, { registered }) {
  for (const { origin, dayMap } of registered) {
    for (const kind of ['simple', 'extended']) await pool.put(`02_${origin}_${kind}_days`, words(...dayMap.flat()));
  }
}

async function change(vault, { service, origin, request }) {
  const bytes = Buffer.from(request, 'hex');
  if (service === 'write') await vault.write(origin, bytes);
  const operation = service === 'contents' && ContentsOperation.fromWire(bytes);
  if (operation.kind === 'UpdateSourceTag') await vault.updateSource(origin, operation.address, operation.dict);
  if (operation.kind === 'RemoveSourceTag') await vault.removeSource(origin, operation.address, operation.dict);
}

async function entriesOf(vault, origin) {
  const sources = await collect(vault.sources(origin));
  return Object.fromEntries(sources.map(({ address, dict }) => [address, [...dict]]));
}

/** Holds a vault to what the original answered to a read or a listing. Returns whether the step was one. */
async function expectAnswer(vault, { service, origin, request, replies, entries }) {
  if (entries) {
    expect(await entriesOf(vault, origin)).toEqual(
      Object.fromEntries(entries.map(({ address, pairs }) => [address, pairs])),
    );
  } else if (service === 'read') {
    const { address, start, end } = ReadRequest.fromWire(Buffer.from(request, 'hex'));
    const pieces = await collect(vault.points(origin, address, { from: start, to: end }));
    const recorded = replies.map((reply) => reply.slice(2)).join('');
    expect(pieces.map((piece) => hex(columnToBurst(address, piece))).join('')).toBe(recorded);
  }
  return Boolean(entries) || service === 'read';
}

export function vaultairePoolTests(pool) {
  const withObjects = conversations.filter(({ objects }) => objects);

  for (const conversation of withObjects.filter(({ registered }) => registered.length > 0)) {
    test(`"${conversation.name}" gets the original's answers, and leaves its objects byte for byte`, async () => {
      await register(await pool.empty(), conversation);
      const vault = await Vault.on(await pool.open({ rolloverBytes: conversation.rolloverBytes }));
      for (const step of conversation.steps) await change(vault, step).then(() => expectAnswer(vault, step));

      const objects = {};
      for (const name of await pool.names()) if (name !== 'marquise') objects[name] = hex(await pool.get(name));
      expect(objects).toEqual(conversation.objects);
    });
  }

  for (const { name, objects, steps } of withObjects) {
    test(`the objects of "${name}" open in place, and give the original's answers`, async () => {
      await pool.empty();
      for (const [object, bytes] of Object.entries(objects)) await pool.put(object, Buffer.from(bytes, 'hex'));
      const vault = await Vault.on(await pool.open({ readOnly: true }));
      expect(vault.store.keep).toBe('first');
      expect(await vault.origins()).toContain(steps[0].origin);

      // The objects are those at the end, so only the answers after the last change apply.
      const isChange = ({ service, request, entries }) => service !== 'read' && request !== '' && !entries;
      const answered = [];
      for (const step of steps.slice(steps.findLastIndex(isChange) + 1)) answered.push(await expectAnswer(vault, step));
      expect(answered).toContain(true);
      await expect(vault.write(ORIGIN, body(WORDS, [1]))).rejects.toMatchObject({ code: 'READ_ONLY' });
      expect(await pool.names()).toEqual(Object.keys(objects).sort());
    });
  }

  test("dicts change as the original's did, but each change starts from the current dict", async () => {
    const vault = await Vault.on(await (await pool.empty()).open());
    for (const step of named('contents').steps) await change(vault, step).then(() => expectAnswer(vault, step));

    const other = makeOrigin('OTHER');
    const keysAtEachListing = [];
    for (const step of named('defect: changes start from the first stored dict').steps) {
      await change(vault, { ...step, origin: other });
      if (step.entries) keysAtEachListing.push(Object.values(await entriesOf(vault, other))[0].join(' '));
    }
    expect(keysAtEachListing).toEqual(['a,mdgnk b,admin c,bhhjp', 'a,mdgnk b,admin', 'a,mdgnk b,admin']);
  });

  test('a read that starts at an epoch has that epoch too', async () => {
    const conversation = named('defect: start equal to an epoch skips that epoch');
    await register(await pool.empty(), conversation);
    const vault = await Vault.on(await pool.open());
    const [write, { origin, request }] = conversation.steps;
    await change(vault, write);
    const { address, start, end } = ReadRequest.fromWire(Buffer.from(request, 'hex'));
    const pieces = await collect(vault.points(origin, address, { from: start, to: end }));
    expect(pieces.flatMap(({ times }) => [...times])).toEqual([start, start + 1n, start + 1000n]);
  });

  test('an origin with only extended points rolls over, and a new server leaves its day maps as they are', async () => {
    const store = await (await pool.empty()).open({ rolloverBytes: 10 });
    for (const time of [1, 2, 3, 4, 5, 6]) await store.write(ORIGIN, body(TEXTS, [time]));
    const later = await pool.open();
    await later.write(ORIGIN, body(TEXTS, [7]));
    expect(await read(later, TEXTS)).toEqual(pairs([1, 2, 3, 4, 5, 6, 7]));
    expect(await pool.get('02_SHOP_extended_days')).toEqual(words(0, 128, 3, 128, 6, 128));
    expect(await pool.get('02_SHOP_simple_days')).toEqual(words(0, 128));
  });

  test('points that the original put in the epoch before their own are found, in order and once', async () => {
    await (await pool.empty()).put('02_SHOP_simple_days', words(0, 1, 20, 1, 10, 3, 10, 1));
    const bucket = (epoch) => `02_SHOP_${'0'.repeat(20)}_${String(epoch).padStart(20, '0')}_simple`;
    await pool.put(bucket(0), body(WORDS, [5, 12, 14]));
    await pool.put(bucket(10), Buffer.concat([body(WORDS, [11, 13]), body(WORDS, [12], () => 99)]));
    await pool.put(bucket(20), body(WORDS, [21]));
    const store = await pool.open();
    expect(await read(store, WORDS)).toEqual(pairs([5, 11, 12, 13, 14, 21]));
    expect(await read(store, WORDS, { from: 12, descending: true })).toEqual(pairs([21, 14, 13, 12]));
  });

  test("writes wait for the locks of the original's daemons, and reads do not", async () => {
    const store = await (await pool.empty()).open();
    await store.write(ORIGIN, body(WORDS, [1]));
    const changes = {
      '02_SHOP_simple_latest': () => store.write(ORIGIN, body(WORDS, [2])),
      '02_SHOP_extended_latest': () => store.write(ORIGIN, body(TEXTS, [2])),
      '02_SHOP_write_lock': () => store.write(ORIGIN, body(TEXTS, [3])),
      '02_SHOP_INTERNAL_write_lock': () => store.changeSource(ORIGIN, WORDS, () => makeSourceDict({ a: 'b' })),
    };
    for (const [object, start] of Object.entries(changes)) {
      await pool.rados('lock', 'get', object, 'lock', '--lock-duration', 605);
      let isDone = false;
      const done = start().then(() => {
        isDone = true;
      });
      const [{ name: holder }] = JSON.parse(await pool.rados('lock', 'info', object, 'lock')).lockers;
      expect(await read(store, WORDS, { to: 1 })).toEqual(pairs([1]));
      expect(isDone, object).toBe(false);
      await pool.rados('lock', 'break', object, 'lock', holder);
      await done;
      // Ours are gone too, or this would fail.
      await pool.rados('lock', 'get', object, 'lock', '--lock-duration', 1);
    }
    expect(await read(store, TEXTS)).toEqual(pairs([2, 3]));
  });

  test('keep is recorded for a pool, a pool without the record is first, and a newer record is refused', async () => {
    expect((await (await pool.empty()).open()).keep).toBe('last');
    await expect(pool.open({ keep: 'first' })).rejects.toMatchObject({ code: 'KEEP_MISMATCH' });

    await (await pool.empty()).put('02_OLD_simple_days', words(0, 128));
    await expect(pool.open({ keep: 'last' })).rejects.toMatchObject({ code: 'KEEP_MISMATCH' });
    const store = await pool.open();
    await store.write(ORIGIN, body(Address.of(TimeStamp.MAX), [1]));
    expect(JSON.parse(await pool.get('marquise'))).toEqual({ version: 1, keep: 'first', origins: ['OLD', 'SHOP'] });

    await pool.put('marquise', '{"version":3}');
    await expect(pool.open()).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
    expect(String(await pool.get('marquise'))).toBe('{"version":3}');
  });
}
