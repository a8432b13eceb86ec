// Every parser of ours, each with valid samples. What lies behind a checksum or compression is also fed directly,
// since a damaged file seldom gets that far.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import * as codec from '@marquise/codec';
import { LineBatcher } from '@marquise/codec/internal';
import * as promql from '@marquise/promql';
import { Access } from '@marquise/server';
import { readDigest, TsmFile } from '@marquise/tsm';
import * as types from '@marquise/types';
import { Announcement, queryFromParams } from '@marquise/types/internal';
import { nodeDisk, readEntries, Wal } from '@marquise/wal';
import { SimulatedDisk } from '@marquise/wal/testing';
import { decodeRecord, encodeRecord } from '../../../../packages/client/src/spool/record.js';
import { BurstDecoder } from '../../../../packages/server/dist/zmq/v1-burst.js';
import { decodeManifest } from '../../../../packages/tsm/dist/format/manifest.js';
import { decodeMeta, unwrapMeta } from '../../../../packages/tsm/dist/format/meta.js';
import { frame, unframe } from '../../../../packages/tsm/dist/format/snappy-frames.js';
import { decodeTombstones } from '../../../../packages/tsm/dist/format/tombstones.js';
import { decodeSeriesRecord, encodeSeriesRecord } from '../../../../packages/vault/dist/series/series-record.js';
import { decodeDeleteRange, encodeDeleteRange } from '../../../../packages/wal/src/entries/delete-entry.js';
import { decodeWrite, encodeWrite } from '../../../../packages/wal/src/entries/write-entry.js';
import { encodeCheckpoint, readCheckpoint } from '../../../../packages/wal/src/series/checkpoint-file.js';
import { collect, jsonLines, ROOT, tempFolder } from '../support/index.js';
import { IMPORT_PARSERS } from './imports.js';
import { PROTOCOL_PARSERS } from './protocols.js';

const fixturePath = (name, path) => join(ROOT, 'packages', name, 'test/fixtures', path);
const fixture = (name, path) => readFileSync(fixturePath(name, path));
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => readFileSync(join(folder, file)));
const influxFiles = (ending) => filesIn(fixturePath('tsm', 'influx'), ending);
const fromHex = (text) => Buffer.from(text, 'hex');
const texts = (...all) => all.map((text) => Buffer.from(text));

const VECTORS = JSON.parse(fixture('types', 'vaultaire-v2.json'));
const V1_MESSAGES = JSON.parse(
  readFileSync(new URL('../../../../packages/server/test/zmq/fixtures/libmarquise-v1.json', import.meta.url)),
).messages.filter(({ uncompressed }) => uncompressed);
const PROMQL_DATA = promql.memoryStorage(
  ['a', 'b'].map((name) => ({ labels: { __name__: name, job: 'a', le: '+Inf' }, times: [0, 30_000], values: [1, 2] })),
);
const bursts = await BurstDecoder.load();
const BATCH = types.Batch.of('SHOP', [
  { tags: { a: 'b:c' }, time: 1n, kind: 'float', value: 1.5 },
  { tags: { a: 'é' }, time: 2n, kind: 'text', value: 'words' },
  { tags: {}, time: 3n, kind: 'counter', value: 2 },
]);
const times = BigInt64Array.of(10n, 20n, 35n);
const COLUMNS = [
  ['a#!~#f', { type: 'float', times, values: Float64Array.of(1, 2.5, 3) }],
  ['a#!~#i', { type: 'integer', times, values: BigInt64Array.of(1n, -2n, 3n) }],
  ['b#!~#b', { type: 'boolean', times, values: Uint8Array.of(1, 0, 1) }],
  ['b#!~#s', { type: 'string', times, values: texts('x', '', 'yz') }],
  ['c#!~#w', { type: 'word', times, values: BigUint64Array.of(1n, 2n, 3n) }],
];

/** A disk in memory whose one file is `/file`. */
function diskWith(bytes) {
  const disk = new SimulatedDisk({ seed: 1 }).mount();
  const file = disk.open('/file', 'create');
  file.writeSync(bytes, 0);
  file.close();
  return disk;
}

/** The two lengths of a burst, then an LZ4 block that is one run of literals. */
function asStoredBurst(bytes) {
  const more = bytes.length - 15;
  const head = more < 0 ? [bytes.length << 4] : [0xf0, ...Array(Math.floor(more / 255)).fill(255), more % 255];
  return Buffer.concat([
    Buffer.from(Uint32Array.of(bytes.length, head.length + bytes.length).buffer),
    Buffer.from(head),
    bytes,
  ]);
}

async function* streamOf(bytes) {
  yield bytes;
}

const wireTypes = {
  SourceDict: 'sourceDict',
  SourceDictCache: 'sourceDictCache',
  ContentsOperation: 'contentsOperation',
  ContentsResponse: 'contentsResponse',
  ReadRequest: 'readRequest',
  ReadStream: 'readStream',
  WriteResult: 'writeResult',
  SimplePoint: 'simplePoint',
  ExtendedPoint: 'extendedPoint',
  SimpleBurst: 'simpleBurst',
  ExtendedBurst: 'extendedBurst',
  DayMap: 'dayMap',
  AgentID: 'agentId',
  TeleMsg: 'teleMsg',
  TeleResp: 'teleResp',
  Address: 'address',
  TimeStamp: 'timeStamp',
};

export const PARSERS = {
  ...PROTOCOL_PARSERS,
  ...IMPORT_PARSERS,
  ...Object.fromEntries(
    Object.entries(wireTypes).map(([name, table]) => [
      name,
      {
        samples: () => VECTORS[table].filter(({ wire }) => wire && wire.length < 1000).map(({ wire }) => fromHex(wire)),
        parse: (bytes) => Reflect.get(types, name).fromWire(bytes),
      },
    ]),
  ),
  'error reply': {
    samples: () => [types.ErrorReply.toWire({ failure: 'forbidden', message: 'no' })],
    parse: types.ErrorReply.fromWire,
  },
  announcement: {
    samples: () => [Announcement.toWire({ name: 'my_shop', sources: BATCH.sources })],
    parse: (bytes) => Announcement.fromWire(bytes).sources.map(({ tags }) => tags),
  },
  batch: { samples: () => [types.Batch.toWire(BATCH)], parse: (bytes) => [...types.Batch.fromWire(bytes)] },
  'libmarquise 1 burst': {
    samples: () => V1_MESSAGES.map(({ frames }) => fromHex(frames[1])),
    parse: (bytes) => bursts.decode(bytes, 2 ** 20),
  },
  'libmarquise 1 frames': {
    samples: () => V1_MESSAGES.map(({ uncompressed }) => fromHex(uncompressed)),
    parse: (bytes) => bursts.decode(asStoredBurst(bytes), 2 ** 20),
  },
  'TSM block': {
    samples: () =>
      JSON.parse(fixture('codec', 'blocks.json'))
        .map(({ hex }) => fromHex(hex))
        .filter(({ length }) => length < 2000),
    parse: (bytes) => [codec.blockCount(bytes), codec.decodeBlock(bytes)],
  },
  'word block': {
    samples: () => JSON.parse(fixture('codec', 'word-blocks.json')).map(({ hex }) => fromHex(hex)),
    parse: (bytes) => [codec.blockCount(bytes), codec.decodeBlock(bytes)],
  },
  'line protocol': {
    samples: () =>
      texts(...jsonLines(String(fixture('codec', 'lineprotocol.jsonl'))).map(({ body }) => body.slice(0, 300))),
    parse(bytes) {
      const batcher = new LineBatcher({ origin: 'SHOP', defaultTime: 1n, onError() {} });
      batcher.push(bytes.subarray(0, bytes.length >> 1));
      batcher.push(bytes.subarray(bytes.length >> 1));
      batcher.end();
      return [...batcher.take()];
    },
  },
  'series key': {
    samples: () => texts('cpu,host=a\\ b,z=\\=1', 'm\\,x'),
    parse: (bytes) => codec.parseSeriesKey(String(bytes)),
  },
  'WAL segment': {
    async samples() {
      const folder = tempFolder();
      const wal = await Wal.open(folder);
      await wal.writeMulti(COLUMNS);
      await wal.deleteRange(['a#!~#f'], { from: 1n, to: 9n });
      await wal.close();
      return filesIn(folder, '.wal');
    },
    parse: (bytes) => [...readEntries(diskWith(bytes), '/file')],
  },
  "InfluxDB's WAL segment": {
    samples: () => influxFiles('.wal').filter(({ length }) => length > 0),
    parse: (bytes) => [...readEntries(diskWith(bytes), '/file')],
  },
  'WAL entry': {
    samples: () => [
      encodeWrite(COLUMNS, 'marquise', 'utf8'),
      Buffer.concat(encodeDeleteRange(['a', 'bc'], { from: 1n, to: 2n }).slice(1)),
    ],
    parse: (bytes) => [decodeWrite(bytes, 'marquise', 'utf8'), decodeDeleteRange(bytes, 'utf8')],
  },
  checkpoint: {
    samples: () => ['marquise', 'influxdb'].map((format) => encodeCheckpoint(new Map([['a|b', 7200]]), 0, format)),
    parse: (bytes) => readCheckpoint(diskWith(bytes), '/file'),
  },
  'spool record': {
    samples: () => [Buffer.concat(encodeRecord({ toldMs: 1, points: BATCH.size, body: BATCH.body }, 1, BATCH.sources))],
    parse(bytes) {
      const { body, sources } = decodeRecord(bytes);
      return new types.Batch('SHOP', body, types.Source.list.fromWire(sources));
    },
  },
  'series record': {
    samples: () => [Buffer.concat(encodeSeriesRecord({ type: 'put', origin: 'SHOP', sources: BATCH.sources }))],
    parse: decodeSeriesRecord,
  },
  'TSM file': {
    async samples() {
      const path = join(tempFolder(), 'a.tsm');
      await TsmFile.write(path, COLUMNS, { disk: nodeDisk });
      return [readFileSync(path), ...influxFiles('.tsm').filter(({ length }) => length < 2000)];
    },
    async parse(bytes) {
      const file = await TsmFile.open('/file', { disk: diskWith(bytes) });
      for (const { key } of file.keys()) await file.read(key);
    },
  },
  'tombstone file': { samples: () => influxFiles('.tombstone'), parse: (bytes) => decodeTombstones(bytes, 'file') },
  'tombstone records': {
    samples: () => influxFiles('.tombstone').map((bytes) => gunzipSync(bytes.subarray(4))),
    parse: (bytes) => decodeTombstones(Buffer.concat([Buffer.of(0, 0, 0x15, 2), bytes]), 'file'),
  },
  'digest file': { samples: () => influxFiles('.tsd'), parse: parseDigest },
  'digest contents': {
    samples: async () => [Buffer.concat(await collect(unframe(streamOf(influxFiles('.tsd')[0]), 'file')))],
    parse: async (bytes) => parseDigest(Buffer.concat(await collect(frame(streamOf(bytes))))),
  },
  'backup manifest': { samples: () => influxFiles('.manifest'), parse: (bytes) => decodeManifest(bytes, 'file') },
  'backup metadata': {
    samples: () => influxFiles('.meta'),
    parse: async (bytes) => decodeMeta(await unwrapMeta(bytes, 'file'), 'file'),
  },
  time: {
    samples: () =>
      texts(
        '2026-09-21T14:13:20.000000001Z',
        '2026-09-21 14:13+02:00',
        '2014-07-31',
        '1406811904.5',
        'now-2d12h',
        '+1.5h',
      ),
    parse: (bytes) => types.readTime(String(bytes)),
  },
  query: {
    samples: () =>
      texts(
        'tag.metric=cpu&not.host=a&prefix.zone=e&has=k&from=-1h&to=now&every=1m&agg=p99.9&by=zone&limit=10&order=desc',
        'address=2cjKitEwumc&kind=int&exact=true',
      ),
    parse: (bytes) => queryFromParams(new URLSearchParams(String(bytes))),
  },
  PromQL: {
    samples: () =>
      texts(
        'sum by (job) (rate(a{job=~"a|b.*",x!="\\u00e9\\x41"}[5m] offset -1m)) / on (job) group_left (x) b',
        'topk(2, max_over_time((-a ^ 2 > bool 0x1f)[10m:step()+1s] @ end())) or absent({"a.b"}) # why',
        'label_replace(histogram_quantile(.9, a), `x`, "$1", "job", "(.*)") unless count_values("v", a)',
        'marquise_pooled_quantile without (job) (1e-1, a[(1h30m % 7) * 2] @ 60)',
        'a[5m]',
        '1 + 2',
      ),
    parse: (bytes) => promql.query(PROMQL_DATA, String(bytes), 60_000, { limits: { maxSubquerySteps: 1000 } }),
  },
  'access file': {
    samples: () =>
      texts(
        String(
          new Access([{ name: 'a', key: '0'.repeat(40), tokenSha256: 'f'.repeat(64), read: ['*'], write: ['b'] }]),
        ),
      ),
    parse: (bytes) => Access.parse(String(bytes)),
  },
};

async function parseDigest(bytes) {
  return collect((await readDigest('/file', { disk: diskWith(bytes) })).keys());
}
