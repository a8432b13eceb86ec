import { readFileSync } from 'node:fs';
import { originFor, SimplePoint, Source, showTags } from '@marquise/types';
import { expect, test, vi } from 'vitest';
import { collect } from '../support/index.js';
import { bytes, dataBurst, dial, hex, openVault, serve, stored, v1Payload } from './support.js';

const { messages } = JSON.parse(readFileSync(new URL('fixtures/libmarquise-v1.json', import.meta.url), 'utf8'));
const ID = Buffer.of(1, 0);
const ACK = ['0100', ''];
const burstOf = (...points) => v1Payload(dataBurst(points));
const textOf = ([, status]) => bytes(status).toString();

function meaningOf({ kind, value, value_hex }) {
  if (kind === 'counter') return { kind, value: 1 };
  if (kind === 'int') return { kind, value: BigInt(value) };
  if (kind === 'real') return { kind: 'float', value: Number(value) };
  if (kind === 'text' && value !== null) return { kind, value };
  return { kind: 'binary', value: new Uint8Array(bytes(value_hex ?? value)) };
}

const keyOf = ({ tags, kind, time }) => `${showTags(tags)} ${kind} ${time}`;

test.each(messages)('the recorded message $name is acknowledged and stored once', async ({ frames, calls }) => {
  const { vault, port } = await serve();
  const { ask } = dial(port, 'write');
  expect(await ask(...frames.map(bytes))).toEqual([frames[0], '']);
  expect(await ask(Buffer.of(9, 9), bytes(frames[1]))).toEqual(['0909', '']);

  const expected = new Map();
  for (const call of calls) {
    const origin = originFor(call.origin || 'DEFAULT');
    const points = expected.get(origin) ?? new Map();
    const point = { tags: Object.fromEntries(call.tags), time: BigInt(call.timestamp), ...meaningOf(call) };
    if (point.kind === 'counter') point.value += points.get(keyOf(point))?.value ?? 0;
    expected.set(origin, points.set(keyOf(point), point));
  }
  expect(await vault.origins()).toEqual([...expected.keys()].sort());
  for (const [origin, points] of expected) {
    const found = await stored(vault, origin);
    expect(found).toHaveLength(points.size);
    expect(new Map(found.map((point) => [keyOf(point), point]))).toEqual(points);
  }
});

test('a point has the address that our client gives it, and a tag with a name of ours is kept', async () => {
  const { vault, port } = await serve();
  const tags = JSON.parse('{"url":"a:b,c","__proto__":"x"}');
  const burst = burstOf(
    { origin: 'A', tags, value: 7 },
    { origin: 'B', tags: { _float: '1', _float_: '2' }, value: 7 },
  );
  expect(await dial(port, 'write').ask(ID, burst)).toEqual(ACK);
  expect((await collect(vault.sources('A'))).map(({ address }) => address)).toEqual([Source.of(tags, 'int').address]);
  expect(await stored(vault, 'B')).toEqual([
    { tags: { _float_: '1', _float__: '2' }, time: 1n, kind: 'int', value: 7n },
  ]);
});

test('increments at one time all count, whatever the order of their tags', async () => {
  const { vault, port } = await serve();
  const points = Array.from({ length: 10_000 }, (_, at) => ({
    origin: 'A',
    tags: at % 2 ? { a: '1', b: '2' } : { b: '2', a: '1' },
  }));
  expect(await dial(port, 'write').ask(ID, v1Payload(dataBurst(points)))).toEqual(ACK);
  expect(await stored(vault, 'A')).toEqual([{ tags: { a: '1', b: '2' }, time: 1n, kind: 'counter', value: 10_000 }]);
});

test('a two-letter origin is v2, also when its body starts like a burst', async () => {
  const { vault, port } = await serve();
  const { ask } = dial(port, 'write');
  for (const address of [0x1234_5678_9abc_def0n, (16n << 32n) + 40n]) {
    expect(await ask('AB', SimplePoint.toWire({ address, time: 5n, payload: 6n }))).toEqual(['00']);
    expect((await collect(vault.points('AB', address)))[0].payloads).toEqual(BigUint64Array.of(6n));
  }
});

test('what can never be stored gets an error, and stores nothing', async () => {
  const { vault, port, server } = await serve({ limits: { inflatedBytes: 1000 } });
  const { ask } = dial(port, 'write');
  const good = dataBurst([{ origin: 'A', tags: { a: 'b' }, value: 1 }]);
  const bad = [
    Buffer.alloc(0),
    v1Payload(good).subarray(0, -1),
    v1Payload(good, good.length + 1),
    v1Payload(good, good.length - 1),
    v1Payload(good, 2 ** 32 - 1),
    v1Payload(Buffer.concat([good, good.subarray(0, -1)])),
    v1Payload(bytes('0a021801')),
    v1Payload(bytes(hex(good).replace('1801', '1805'))),
  ];
  for (const payload of bad) expect(textOf(await ask(ID, payload))).toMatch(/^Cannot decode a libmarquise 1 burst/);
  expect(textOf(await ask(ID, v1Payload(good, 1001)))).toMatch(/inflatedBytes/);
  expect(server.stats()).toMatchObject({ malformed: bad.length, refused: 1, failed: 0 });
  expect(await vault.origins()).toEqual([]);
  expect(await ask(ID, v1Payload(good))).toEqual(ACK);
});

test('a burst of a great many tiny tags or fields is refused before they fill the memory', async () => {
  const { ask } = dial((await serve()).port, 'write');
  const emptyTags = Buffer.alloc(2 ** 20, bytes('0a00'));
  for (const burst of [Buffer.concat([bytes('0a808040'), emptyTags]), Buffer.alloc(2 ** 20, bytes('1000'))]) {
    expect(textOf(await ask(ID, v1Payload(burst)))).toMatch(/250000 points and tags/);
  }
});

test('a point past a limit gets an error, and the others of its burst are stored', async () => {
  const { vault, port } = await serve({ vault: await openVault({ limits: { valueBytes: 4 } }) });
  const reply = await dial(port, 'write').ask(
    ID,
    burstOf({ origin: 'A', value: 'too long' }, { origin: 'A', value: 1 }),
  );
  expect(textOf(reply)).toMatch(/valueBytes/);
  expect(await stored(vault, 'A')).toMatchObject([{ value: 1n }]);
});

test('a passing fault is answered late, and never with an error', async () => {
  const { vault, port, server } = await serve();
  const full = Object.assign(new Error('no space'), { code: 'ENOSPC' });
  vi.spyOn(vault.store, 'write').mockRejectedValueOnce(full).mockRejectedValueOnce(full);
  expect(await dial(port, 'write').ask(ID, burstOf({ origin: 'A' }))).toEqual(ACK);
  expect(server.stats()).toMatchObject({ failed: 2, points: 1 });
  expect(await stored(vault, 'A')).toMatchObject([{ kind: 'counter', value: 1 }]);
});

test('a lasting fault and an origin that is not served get no reply, so the library keeps the points', async () => {
  const { vault, port, log } = await serve({ vault: await openVault({ origins: ['A'] }), limits: { requestMs: 1 } });
  const { send, ask } = dial(port, 'write');
  await send(Buffer.of(2, 0), burstOf({ origin: 'OTHER' }));
  expect(await ask(ID, burstOf())).toEqual(ACK);
  expect(log.join()).toContain('does not serve the origin OTHER');
  vi.spyOn(vault.store, 'write').mockRejectedValue(new Error('broken'));
  await send(Buffer.of(3, 0), burstOf({ origin: 'A' }));
  expect(await ask(ID, burstOf())).toEqual(ACK);
});

test('a mutated burst is stored or gets an error, and never fails the server', async () => {
  const { port, server } = await serve();
  const { ask } = dial(port, 'write');
  const { frames, uncompressed } = messages.find(({ name }) => name === 'five-kinds');
  let state = Number(process.env.MARQUISE_SEED ?? 1);
  const below = (bound) => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return (state >>> 8) % bound;
  };
  for (let run = 0; run < Number(process.env.MARQUISE_RUNS ?? 150); run++) {
    const mutant = bytes(run % 2 ? frames[1] : uncompressed);
    for (let count = 1 + below(4); count > 0; count--) mutant[below(mutant.length)] = below(256);
    const reply = await ask(ID, run % 2 ? mutant : v1Payload(mutant));
    expect(textOf(reply), hex(mutant)).toMatch(/^$|^Cannot decode/);
  }
  expect(server.stats().failed).toBe(0);
});
