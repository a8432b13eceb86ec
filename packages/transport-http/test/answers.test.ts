// The wordings are those of InfluxDB 1.12, 2.0, 2.9 and 3.10, of VictoriaMetrics 1.79 and 1.150, and of Mimir.
import { Batch } from '@marquise/types';
import { describe, expect, test, vi } from 'vitest';
import { batchOf, mockServer, open, send, T0 } from './support.js';

const V1 = '/write?db=shop';
const V2 = '/api/v2/write?org=acme&bucket=shop';
const V3 = '/api/v3/write_lp?db=shop';
const OURS = { 'x-influxdb-build': 'Marquise' };

async function outcomeOf(answer, batch = batchOf({ value: 1 }, { value: 2 }), path = V1) {
  const server = await mockServer(typeof answer === 'function' ? answer : () => answer);
  return { error: await send(open(server.url + path), batch), requests: server.requests };
}

test.for([
  [413, '', 'too-large'],
  [400, 'cannot process influx line protocol data: too big data size exceeding -influx.maxRequestSize=9', 'too-large'],
  [400, 'cannot process influx line protocol data: unexpected EOF', 'try-again'],
  [
    400,
    'remoteAddr: "127.0.0.1:4"; requestURI: /write; cannot read influx line protocol data: cannot read a block of data in 0.1s: unexpected EOF',
    'try-again',
  ],
  [400, { error: 'read tcp 127.0.0.1:8086->127.0.0.1:40000: i/o timeout' }, 'try-again'],
  [400, { error: 'unexpected EOF' }, 'try-again'],
  [400, 'cannot process influx line protocol data: unexpected EOF; see https://docs.victoriametrics.com/', 'try-again'],
  [400, { code: 'invalid', message: 'unable to read data: unexpected EOF' }, 'try-again'],
  [400, "can't read body: unexpected EOF", 'try-again'],
  [400, 'problem reading body: read limit exceeded', 'too-large'],
  [400, 'remoteAddr: "127.0.0.1:4"; requestURI: /write; too big request; mustn\'t exceed 9 bytes', 'too-large'],
  [421, { code: 'not accepting writes' }, 'try-again'],
  [429, '', 'try-again'],
  [408, '', 'try-again'],
  [500, { error: 'engine: cache-max-memory-size exceeded: (1074/1073)' }, 'try-again'],
  [500, { error: 'partial write' }, 'try-again'],
  [502, '<h1>Bad Gateway</h1>', 'try-again'],
  [503, 'cannot store metrics: the storage is in read-only mode', 'try-again'],
  [400, { error: 'partial write: shard 7 is pending deletion dropped=2' }, 'try-again'],
  [422, { message: 'failure writing points to database: partial write: shard 7 is pending deletion' }, 'try-again'],
  [400, { code: 'invalid', message: 'write buffer error: error from wal: wal is shutdown' }, 'try-again'],
  [400, { code: 'invalid', message: 'this service is overloaded, please try again later' }, 'try-again'],
  [400, { error: "cannot write to soft-deleted database 'shop' - it is marked for deletion" }, 'forbidden'],
  [422, { error: 'Adding a new database would exceed limit of 5 databases' }, 'forbidden'],
  [401, { code: 'unauthorized', message: 'unauthorized access' }, 'forbidden'],
  [403, { error: '"ann" user is not authorized to write to database "shop"' }, 'forbidden'],
  [404, { error: 'database not found: "shop"' }, 'forbidden'],
  [405, '', 'forbidden'],
])('%i %j means %s, and blames no point', async ([status, body, failure]) => {
  const { error, requests } = await outcomeOf({ status, body });
  expect(error).toMatchObject({ failure, refused: undefined, message: expect.stringContaining(`answered ${status}`) });
  expect(requests).toHaveLength(1);
});

test.for([
  [{ 'content-type': 'text/html' }, '<p>Sign in', 'web page'],
  [{ 'content-type': 'application/xhtml+xml' }, '<p>Sign in</p>', 'web page'],
  [{}, '\n<!DOCTYPE html><p>Sign in', 'web page'],
  [{ 'content-type': 'application/json' }, { error: 'login required' }, 'login required'],
  [{}, { status: 'ok', login: '/sso' }, '/sso'],
  [{}, 'Please sign in', 'Please sign in'],
  [{ refresh: '0; url=/login' }, '', 'answers 204'],
])('a 200 with %j and %j is no acknowledgement', async ([headers, body, words]) => {
  for (const path of [V1, '']) {
    const { error } = await outcomeOf({ status: 200, headers, body }, undefined, path);
    expect(error.failure).toBe('forbidden');
    if (path) expect(error.message).toContain(words);
  }
});

test.for([
  [200, ''],
  [200, 'OK\n'],
  [202, {}],
  [200, { status: 'ok' }],
])("a relay's %i with %j is one, but only for lines", async ([status, body]) => {
  expect((await outcomeOf({ status, body })).error).toBeUndefined();
  expect((await outcomeOf({ status, body }, undefined, '')).error.failure).toBe('forbidden');
});

test.for([
  [204, {}],
  [204, { 'x-influxdb-build': 'OSS', 'x-influxdb-version': '1.8.10' }],
  [200, OURS],
])('at a bare URL, a %i with %j is not our server', async ([status, headers]) => {
  const transport = open((await mockServer(() => ({ status, headers }))).url);
  const forbidden = { failure: 'forbidden', message: expect.stringContaining('means a Marquise server') };
  expect(await send(transport)).toMatchObject(forbidden);
  await expect(transport.connect(new AbortController().signal)).rejects.toMatchObject(forbidden);
});

test('at a bare URL, only our server can blame a point', async () => {
  const { error } = await outcomeOf({ status: 400, body: { refused: [0] } }, batchOf({ value: 1 }), '');
  expect(error).toMatchObject({ failure: 'forbidden', refused: undefined });
});

test.for([
  [400, { code: 'invalid', message: 'writing requires points' }, 2],
  [400, 'incoming write was empty', 2],
  [400, 'no data', 3],
  [411, '', 3],
])('a server that answers an empty write with %i %j still gets text', async ([status, body, count]) => {
  const answer = ({ bytes }) => (bytes.length === 0 ? { status, body } : undefined);
  const { error, requests } = await outcomeOf(answer, batchOf({ kind: 'text', value: 'v1' }), V2);
  expect(error).toBeUndefined();
  expect(requests).toHaveLength(count);
  expect(requests.at(-1).lines).toEqual([`m value_text="v1" ${T0}`]);
});

test.for([V1, ''])('at "%s", one 400 in unknown words does not condemn a point', async (path) => {
  let count = 0;
  const answer = () => (count++ === 0 ? { status: 400, body: 'the stream broke off' } : { headers: OURS });
  const { error, requests } = await outcomeOf(answer, batchOf({ value: 1 }), path);
  expect(error).toBeUndefined();
  expect(requests.at(-1).bytes).toEqual(requests[0].bytes);
});

test.for([
  [{ 'retry-after': '7' }, 7000],
  [{ 'retry-after': 'Tue, 01 Jan 2030 00:01:00 GMT', date: 'Tue, 01 Jan 2030 00:00:00 GMT' }, 60_000],
  [{ 'retry-after': 'Tue, 01 Jan 2002 00:00:00 GMT' }, 0],
  [{ 'retry-after': 'soon' }, undefined],
])('%j asks for %s ms', async ([headers, retryAfterMs]) => {
  for (const status of [429, 503]) {
    expect((await outcomeOf({ status, headers })).error).toMatchObject({ failure: 'try-again', retryAfterMs });
  }
});

test('a 400 blames a point only if a request without it is taken', async () => {
  const one = batchOf({ value: 1 });
  const always = await outcomeOf({ status: 400, body: { error: 'database is required' } }, one);
  expect(always.error.failure).toBe('forbidden');
  const picky = await outcomeOf(({ lines }) => (lines.length > 0 ? { status: 400, body: 'no' } : undefined), one);
  expect(picky.error.failure).toBe('never-acceptable');
});

const MIXED = batchOf(
  { value: 1, tags: { metric: 'good' } },
  { value: 2, tags: { metric: 'bad' } },
  { value: 3, tags: { metric: 'good' } },
  { value: 4, tags: { metric: 'bad' } },
);
const badOf = (lines) => lines.filter((line) => line.startsWith('bad '));

describe('InfluxDB 1 and 2', () => {
  const conflict =
    'field type conflict: input field "value" on measurement "bad" is type float, already exists as type integer';
  const partial = (bad) => `partial write: ${conflict} dropped=${bad.length} for database: shop`;

  test.for([
    ['a 400', 400, (bad) => ({ error: partial(bad) })],
    ['a 422', 422, (bad) => ({ message: `failure writing points to database: ${partial(bad)}` })],
    ['a 500', 500, () => ({ error: conflict })],
    ['quoted lines', 400, (bad) => ({ message: bad.map((line) => `unable to parse '${line}': no`).join('\n') })],
  ])('only the bad points are named, given %s', async ([, status, bodyOf]) => {
    const answer = ({ lines }) => (badOf(lines).length > 0 ? { status, body: bodyOf(badOf(lines)) } : undefined);
    expect((await outcomeOf(answer, MIXED, V2)).error).toMatchObject({ failure: 'never-acceptable', refused: [1, 3] });
  });

  test('a long answer with no count in it does not hang the process', async () => {
    const body = { message: `unable to parse '${'x'.repeat(2 ** 21)}': missing fields` };
    expect((await outcomeOf({ status: 400, body }, MIXED, V2)).error.failure).toBe('never-acceptable');
  });

  test('no point is named when the count does not bear the suspicion out', async () => {
    const { error } = await outcomeOf({ status: 400, body: { error: partial(['one']) } }, MIXED);
    expect(error).toMatchObject({ failure: 'never-acceptable', refused: undefined });
  });

  test('a limit on series is narrowed down by series, however its points are scattered', async (context) => {
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    context.onTestFinished(() => clock.mockRestore());
    const answer = ({ lines }) => {
      const error = `partial write: max-series-per-database limit exceeded: (3) dropped=${badOf(lines).length}`;
      return badOf(lines).length > 0 ? { status: 400, body: { error } } : undefined;
    };
    const metrics = Array.from({ length: 400 }, (_, i) => ['a', 'bad', 'b', 'c'][i % 4]);
    const { error, requests } = await outcomeOf(
      answer,
      batchOf(...metrics.map((metric) => ({ value: 1, tags: { metric } }))),
    );
    expect(error.refused).toEqual([...metrics.keys()].filter((i) => metrics[i] === 'bad'));
    expect(requests).toHaveLength(5);
  });

  test('the oldest points are the ones outside the retention policy', async () => {
    const answer = ({ lines }) => {
      const { length } = lines.filter((line) => BigInt(line.split(' ')[2]) < T0);
      const message = `partial write: dropped ${length} points outside retention policy of duration 1h0m0s dropped=${length}`;
      return { status: 422, body: { message } };
    };
    const batch = batchOf({ value: 1 }, { value: 2, time: 9n }, { value: 3 }, { value: 4, time: 5n });
    expect((await outcomeOf(answer, batch, V2)).error.refused).toEqual([1, 3]);
  });

  test("a user's names cannot pass for the server's trouble", async () => {
    const body = { error: "unable to parse 'error from wal: this service is overloaded': missing fields" };
    expect((await outcomeOf({ status: 400, body }, batchOf({ value: 1 }))).error.refused).toEqual([0]);
  });
});

describe('InfluxDB 3', () => {
  const conflictIn = (column) =>
    `invalid column type for column '${column}', expected iox::column_type::field::integer, got iox::column_type::field::float`;
  const entries = (lines, error_message) =>
    lines.flatMap((line, i) => (badOf([line])[0] ? [{ original_line: line, line_number: i + 1, error_message }] : []));

  test.for([
    [V3, (data) => ({ error: 'partial write of line protocol occurred', data })],
    [V1, ([data]) => ({ error: 'line protocol parsing error', data })],
    [
      V2,
      ([data]) => ({
        code: 'invalid',
        message: `write buffer error: line protocol parse failed: ${data.error_message}`,
      }),
    ],
  ])('a conflict on %s costs only the points of its table', async ([path, bodyOf]) => {
    const answer = ({ lines }) =>
      badOf(lines).length > 0 ? { status: 400, body: bodyOf(entries(lines, conflictIn('value'))) } : undefined;
    expect((await outcomeOf(answer, MIXED, path)).error).toMatchObject({
      refused: [1, 3],
      message: expect.stringContaining('invalid column type'),
    });
  });

  test('its line numbers count points, not newlines', async () => {
    const data = [{ line_number: 2, error_message: 'Update to schema would exceed number of tables limit' }];
    const answer = ({ lines }) =>
      lines.length > 0
        ? { status: 422, body: { error: 'partial write of line protocol occurred', data } }
        : { status: 400, body: 'incoming write was empty' };
    const batch = batchOf({ kind: 'text', value: 'a\nb' }, { value: 1 }, { value: 2 });
    expect((await outcomeOf(answer, batch, V3)).error.refused).toEqual([1]);
  });

  test('a named field of another type gives way to one of the kind’s own', async () => {
    const body = { message: `write buffer error: line protocol parse failed: ${conflictIn('idle')}` };
    const answer = ({ bytes }) => (bytes.includes('idle=') ? { status: 400, body } : undefined);
    const tags = { metric: 'cpu', field: 'idle' };
    const { error, requests } = await outcomeOf(answer, batchOf({ value: 1 }, { value: 0.5, tags }), V2);
    expect(error).toBeUndefined();
    expect(requests.at(-1).lines).toEqual([`m value=1 ${T0}`, `cpu idle__float=0.5 ${T0 + 1n}`]);
  });
});

test.for([
  [{ 'x-influxdb-build': 'OSS', 'x-influxdb-version': '1.8.0' }, 'i'],
  [{ 'x-influxdb-build': 'OSS', 'x-influxdb-version': 'v2.9.1' }, 'u'],
  [{}, 'u'],
])('a server with the headers %j gets unsigned values with an %s', async ([headers, suffix]) => {
  const { requests } = await outcomeOf({ headers }, batchOf({ kind: 'uint', value: 7n }));
  expect(requests.map(({ lines }) => lines)).toEqual([[], [`m value_uint=7${suffix} ${T0}`]]);
});

test.for([{ 'x-influxdb-version': '1.8.0' }, { 'x-server-hostname': 'vm' }])(
  'VictoriaMetrics is known by %j, and is never sent text',
  async (headers) => {
    const { error, requests } = await outcomeOf({ headers }, batchOf({ value: 1 }, { kind: 'text', value: 'a' }));
    expect(error.refused).toEqual([1]);
    expect(requests.flatMap(({ lines }) => lines)).toEqual([]);
  },
);

test('a bare URL posts the batch itself', async () => {
  const { error, requests } = await outcomeOf({ headers: OURS }, MIXED, '');
  expect(error).toBeUndefined();
  expect(requests[0].url).toMatch(/^\/write\?db=SHOP/);
  expect([...Batch.fromWire(requests[0].bytes)]).toEqual([...MIXED]);
});
