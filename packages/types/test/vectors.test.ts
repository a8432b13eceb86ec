// Every row was produced by the original Haskell code. A row marked `quirk` records an accident, which we may refuse.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as T from '../src/index.js';

const vectors = JSON.parse(readFileSync(new URL('fixtures/vaultaire-v2.json', import.meta.url), 'utf8'));
const bytes = (text) => new Uint8Array(Buffer.from(text, 'hex'));
const hex = (data) => Buffer.from(data).toString('hex');

function eachRow(name, check) {
  test(name, () => {
    expect(vectors[name].length).toBeGreaterThan(0);
    for (const row of vectors[name]) check(row);
  });
}

function expectOutcome(row, attempt, expected) {
  let value: unknown;
  try {
    value = attempt();
  } catch (error) {
    expect(row.ok === false || row.quirk, `${JSON.stringify(row)} was refused: ${error.message}`).toBe(true);
    expect(error.code).toMatch(/^[A-Z_]+$/);
    return;
  }
  expect(row.ok, `${JSON.stringify(row)} was accepted`).not.toBe(false);
  expect(value).toEqual(expected(row));
}

const big = (row) => BigInt(row.value);
const message = (row) => ({
  kind: row.kind,
  ...Object.fromEntries(['address', 'start', 'end'].filter((key) => key in row).map((key) => [key, BigInt(row[key])])),
  ...('pairs' in row && { dict: new Map(row.pairs) }),
  ...('burst' in row && { burst: bytes(row.burst) }),
});
const simple = (row) => ({ address: BigInt(row.address), time: BigInt(row.time), payload: BigInt(row.payload) });
const extended = (row) => ({ address: BigInt(row.address), time: BigInt(row.time), payload: bytes(row.payload) });
const dayMap = (row) => new Map(row.entries.map((entry) => entry.map(BigInt)));
const teleMsg = (row) => ({ origin: row.origin, type: T.TeleMsgType.all[row.type], payload: BigInt(row.payload) });
const teleResp = (row) => ({ time: BigInt(row.time), agent: row.agent, message: teleMsg(row) });

const formats = {
  address: [T.Address, big],
  timeStamp: [T.TimeStamp, big],
  sourceDict: [T.SourceDict, (row) => new Map(row.pairs)],
  sourceDictCache: [T.SourceDictCache, (row) => new Set((row.inserted ?? row.values).map(BigInt))],
  contentsOperation: [T.ContentsOperation, message],
  contentsResponse: [T.ContentsResponse, message],
  readRequest: [T.ReadRequest, message],
  readStream: [T.ReadStream, message],
  writeResult: [T.WriteResult, message],
  simplePoint: [T.SimplePoint, simple],
  extendedPoint: [T.ExtendedPoint, extended],
  simpleBurst: [T.SimpleBurst, (row) => row.points.map(simple)],
  extendedBurst: [T.ExtendedBurst, (row) => row.points.map(extended)],
  passThrough: [T.PassThrough, (row) => bytes(row.bytes)],
  dayMap: [T.DayMap, dayMap],
  agentId: [T.AgentID, (row) => row.text],
  teleMsg: [T.TeleMsg, teleMsg],
  teleResp: [T.TeleResp, teleResp],
};

describe('each type encodes, decodes and shows as the original did', () => {
  for (const [name, [format, fieldsOf]] of Object.entries(formats)) {
    eachRow(name, (row) => {
      if (row.wire === undefined) return expect(() => format.toWire(fieldsOf(row))).toThrow(RangeError);
      if (row.ok !== false)
        expectOutcome(
          row,
          () => hex(format.toWire(fieldsOf(row))),
          () => row.wireSorted ?? row.wire,
        );
      // The original sent only the low byte of an agent id's characters, so that row has no way back.
      if (name !== 'agentId' || !row.quirk) expectOutcome(row, () => format.fromWire(bytes(row.wire)), fieldsOf);
      if (row.show !== undefined && !row.quirk) expect(format.show(fieldsOf(row))).toBe(row.show);
    });
    if (`${name}Decode` in vectors) {
      eachRow(`${name}Decode`, (row) => expectOutcome(row, () => format.fromWire(bytes(row.wire)), fieldsOf));
    }
  }
  eachRow('contentsListBypass', (row) => {
    expect(hex(T.ContentsListBypass.toWire({ address: BigInt(row.address), bytes: bytes(row.bytes) }))).toBe(row.wire);
  });
  eachRow('spoolContents', (row) => {
    const source = T.Source.at(BigInt(row.address), T.makeSourceDict(row.pairs));
    expect(hex(T.Source.list.toWire([source]))).toBe(row.wireSorted);
    expect(T.Source.list.fromWire(bytes(row.wire)).map(({ address, dict }) => [address, dict])).toEqual([
      [source.address, source.dict],
    ]);
  });
  eachRow('spoolPoints', (row) =>
    expectOutcome(
      row,
      () => T.countPoints(bytes(row.wire)) > 0,
      () => row.writes.length > 0,
    ),
  );
});

describe('each function answers as the original did', () => {
  eachRow('address', (row) => {
    expect(T.isAddressExtended(big(row))).toBe(row.extended);
    expect(T.Address.read(row.show)).toBe(big(row));
  });
  eachRow('addressRead', (row) => expectOutcome(row, () => T.Address.read(row.text), big));
  eachRow('bucketNumber', (row) =>
    expect(T.calculateBucketNumber(BigInt(row.buckets), BigInt(row.address))).toBe(BigInt(row.bucket)),
  );
  eachRow('hashIdentifier', (row) => {
    expect(T.sipHash(bytes(row.bytes))).toBe(BigInt(row.siphash));
    expect(T.hashIdentifier(row.text ?? bytes(row.bytes))).toBe(BigInt(row.address));
  });
  eachRow('timeStamp', (row) => {
    expect(T.convertToDiffTime(big(row))).toBe(row.seconds);
    expect(T.TimeStamp.read(row.show)).toBe(big(row));
  });
  eachRow('timeStampRead', (row) => expectOutcome(row, () => T.TimeStamp.read(row.text), big));
  eachRow('timeStampZoneNames', (row) => {
    const expected = () => BigInt(86_400 - 60 * row.offsetMinutes) * 1_000_000_000n;
    for (const name of row.names) expectOutcome(row, () => T.TimeStamp.read(`1970-01-02T00:00:00${name}`), expected);
  });
  eachRow('origin', (row) => {
    expectOutcome(
      row,
      () => hex(T.Origin.toWire(T.Origin.fromWire(bytes(row.bytes)))),
      () => row.bytes,
    );
    if (row.ok) return;
    const code = row.error.replace(/\B[A-Z]/g, '_$&').toUpperCase();
    expect(() => T.makeOrigin(bytes(row.bytes))).toThrow(expect.objectContaining({ code }));
  });
  eachRow('sourceDict', (row) =>
    expect(T.hashSource(T.makeSourceDict(row.pairs.toReversed()))).toBe(BigInt(row.hashSource)),
  );
  eachRow('sourceDictInvalid', (row) =>
    expectOutcome(
      row,
      () => T.makeSourceDict(row.pairs),
      () => undefined,
    ),
  );
  eachRow('sourceDictOps', (row) => {
    const [a, b] = [T.makeSourceDict(row.a), T.makeSourceDict(Object.fromEntries(row.b))];
    expect([...T.unionSource(a, b)]).toEqual(row.union);
    expect([...T.diffSource(a, b)]).toEqual(row.diff);
    expect(T.lookupSource(row.lookupKey, a)).toBe(row.lookupInA ?? undefined);
  });
  eachRow('sourceDictCache', (row) => {
    const hashes = row.inserted.map(BigInt);
    const cache = hashes.reduce((sum, hash) => T.insertSourceCache(hash, sum), T.emptySourceCache());
    expect(T.sizeOfSourceCache(cache)).toBe(row.size);
    expect([...hashes, 12345n].filter((hash) => T.memberSourceCache(hash, cache))).toEqual(hashes);
  });
  eachRow('simplePoint', (row) =>
    expect(hex(T.SimplePoint.toWire(simple({ ...row, address: row.addressGiven })))).toBe(row.wire),
  );
  eachRow('extendedPoint', (row) =>
    expect(hex(T.ExtendedPoint.toWire(extended({ ...row, address: row.addressGiven })))).toBe(row.wire),
  );
  eachRow('teleMsgType', (row) => {
    const type = T.TeleMsgType.all[row.number];
    expect([type, T.TeleMsgType.show(type), T.TeleMsgUOM.show(T.msgTypeUOM(type))]).toEqual([
      row.name,
      row.show,
      row.uom,
    ]);
  });
});

test('a cut or mutated message gives a value or a WireError, and nothing else', () => {
  let refused = 0;
  for (const [name, [format]] of Object.entries(formats)) {
    for (const wire of vectors[name].map((row) => bytes(row.wire ?? '').subarray(0, 120))) {
      for (let at = 0; at < wire.length; at++) {
        for (const input of [wire.subarray(0, at), wire.with(at, wire[at] ^ 0xff)]) {
          try {
            format.fromWire(input);
          } catch (error) {
            if (!(error instanceof T.WireError)) throw error;
            refused++;
          }
        }
      }
    }
  }
  expect(refused).toBeGreaterThan(1000);
});
