// Real InfluxDB and VictoriaMetrics, read back as points by the rules of docs/influxdb.md and with none of our code.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { programOrSkip } from '@marquise/testkit';
import { servicePorts } from '@marquise/types';
import { afterAll, beforeEach } from 'vitest';
import { serverPort } from './support/index.js';

/** Ports that the system does not hand to another program while the server is stopped. */
export async function lastingPorts() {
  const { write, read } = servicePorts(await serverPort());
  return { httpPort: write, rpcPort: read };
}

/** One server for the tests of a file or group, which are skipped without its program. */
export function sharedServer(program, start) {
  const shared = { server: undefined };
  let root;
  beforeEach(async (context) => {
    programOrSkip(program, context);
    root ??= mkdtempSync(join(tmpdir(), 'marquise-'));
    shared.server ??= await start({ root, ...(await lastingPorts()) });
  });
  afterAll(async () => {
    await shared.server?.stop('SIGKILL');
    if (root) rmSync(root, { recursive: true, force: true });
  });
  return shared;
}

const KIND = '(float|int|uint|bool|counter|text|binary)';
const KIND_OF_TYPE = { float: 'float', integer: 'int', boolean: 'bool', string: 'text' };

function seriesOf(measurement, { _escaped, _writer, ...lineTags }, fieldKey) {
  const restore = (name) => (_escaped ? decodeURIComponent(name.replace(/%$/, '')) : name);
  const pairs = Object.entries(lineTags)
    .filter(([, value]) => value !== '')
    .map(([key, value]) => [restore(key), restore(value)]);
  if (measurement !== 'no_metric') pairs.push(['metric', restore(measurement)]);

  const name = restore(fieldKey);
  const plainKind = name === 'value' ? 'float' : new RegExp(`^value_${KIND}$`).exec(name)?.[1];
  const [, field = name, kind = plainKind] = new RegExp(`^(.*)__${KIND}$`, 's').exec(name) ?? [];
  if (!plainKind) pairs.push(['field', field === 'value_' ? 'value' : field]);
  return { tags: Object.fromEntries(pairs), kind };
}

function valueOfKind(kind, value) {
  if (kind === 'int' || kind === 'uint') return BigInt(value);
  if (kind === 'float' || kind === 'counter') return Number(value);
  return kind === 'binary' ? new Uint8Array(Buffer.from(value, 'base64')) : value;
}

export async function pointsInInfluxd(influxd, database, match = {}) {
  const where = Object.entries(match).map(([key, value]) => ` AND "${key}" = '${value}'`);
  const types = await influxd.query('SHOW FIELD KEYS', database);
  const all = await influxd.query(`SELECT * FROM /.*/ WHERE time >= 0${where.join('')} GROUP BY *`, database);
  return all.flatMap(({ name, tags, columns, values }) =>
    columns.slice(1).flatMap((column, index) => {
      const rows = values.filter((row) => row[index + 1] !== null);
      if (rows.length === 0) return [];
      const [, type] = types.find((keys) => keys.name === name).values.find(([key]) => key === column);
      const { kind = KIND_OF_TYPE[type], ...series } = seriesOf(name, tags, column);
      return rows.map((row) => ({ ...series, kind, time: row[0], value: valueOfKind(kind, row[index + 1]) }));
    }),
  );
}

/** Its names join measurement and field with `_`, so this reads right only where neither is ambiguous. */
export async function pointsInVictoriaMetrics(victoria, match) {
  const selector = Object.entries(match).map(([key, value]) => `${key}="${value}"`);
  return (await victoria.export(`{${selector}}`)).flatMap(({ labels: { __name__, ...labels }, timesMs, values }) => {
    const [, measurement, field] =
      /^(awkward|kinds)_(?!value$)(.*)$/s.exec(__name__) ?? /^(.*)_(value.*)$/s.exec(__name__);
    const { tags } = seriesOf(measurement, labels, field);
    return timesMs.map((ms, index) => ({ tags, time: BigInt(ms) * 1_000_000n, kind: 'float', value: values[index] }));
  });
}
