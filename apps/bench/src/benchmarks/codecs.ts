// `codecs`: whole blocks of 1,000 points in InfluxDB's formats. It needs Debian's golang-go and
// golang-github-influxdb-influxdb-dev.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeBlock, encodeBlock } from '@marquise/codec';
import type { Column } from '@marquise/types';
import { seededRandom } from '@marquise/wal/testing';
import { compare, type Figures, median } from '../side-by-side/rounds.js';
import { inTemporaryFolder } from '../side-by-side/servers.js';

export const description = "block encoding and decoding, beside InfluxDB's Go code";

const GO_SOURCE = fileURLToPath(new URL('../../go/codecs.go', import.meta.url));
const POINTS = 1000;
/** Many different blocks, so that the processor cannot learn their branches. */
const BLOCKS = 200;
const REPEATS = 25;

const random = seededRandom(1);
const below = (limit: number): number => Math.floor(random() * limit);

function walk(): number[] {
  let level = below(100_000);
  return Array.from({ length: POINTS }, () => {
    level += below(201) - 100;
    return level;
  });
}

function times(jitterNs: number): BigInt64Array {
  return BigInt64Array.from(
    { length: POINTS },
    (_, at) => 1_790_000_000_000_000_000n + BigInt(at * 1e10 + below(jitterNs)),
  );
}

/** A constant value takes no time to speak of, which leaves the times. */
const SHAPES: Record<string, () => Column> = {
  'regular times': () => ({ type: 'integer', times: times(0), values: new BigInt64Array(POINTS) }),
  'jittered times': () => ({ type: 'integer', times: times(2_000_000), values: new BigInt64Array(POINTS) }),
  'integer walk': () => ({ type: 'integer', times: times(0), values: BigInt64Array.from(walk(), BigInt) }),
  'two-decimal floats': () => ({
    type: 'float',
    times: times(0),
    values: Float64Array.from(walk(), (level) => level / 100),
  }),
};

export function run(): Promise<void> {
  return inTemporaryFolder(async (folder) => {
    const program = join(folder, 'codecs');
    execFileSync('go', ['build', '-o', program, GO_SOURCE], {
      env: { ...process.env, GO111MODULE: 'off', GOPATH: '/usr/share/gocode' },
    });
    const loads = Object.entries(SHAPES).map(([name, make]) => ({
      name,
      columns: Array.from({ length: BLOCKS }, make),
    }));
    const runs: Record<'ours' | 'go', Figures[]> = { ours: [], go: [] };
    const measure = (who: keyof typeof runs, time: (columns: Column[]) => number[]) => async (): Promise<Figures> => {
      const figures = loads.flatMap(({ name, columns }) =>
        time(columns).map((ns, at) => [
          `${['encode', 'decode'][at]} ${name}, CPU ns a point`,
          ns / (REPEATS * BLOCKS * POINTS),
        ]),
      );
      runs[who].push(Object.fromEntries(figures));
      return Object.fromEntries(figures);
    };
    const timeGo = (columns: Column[]): number[] => {
      const input = columns.map((column) => `${Buffer.from(encodeBlock(column)).toString('hex')}\n`).join('');
      return JSON.parse(execFileSync(program, [String(REPEATS)], { input, encoding: 'utf8' }));
    };
    await compare([
      { name: 'Marquise', run: measure('ours', timeOurs) },
      { name: "InfluxDB's tsm1", isPeer: true, run: measure('go', timeGo) },
    ]);
    const middle = (who: keyof typeof runs, title: string): number =>
      median(runs[who].map((figures) => figures[title]));
    const logs = Object.keys(runs.ours[0]).map((title) => Math.log(middle('go', title) / middle('ours', title)));
    console.log(`\n  geometric mean of the ratios: ${Math.exp(logs.reduce((a, b) => a + b) / logs.length).toFixed(2)}`);
  });
}

/** The CPU nanoseconds to encode, and to decode into buffers that are used again, as the Go side does. */
function timeOurs(columns: Column[]): number[] {
  const blocks = columns.map(encodeBlock);
  deepStrictEqual(
    blocks.map((block) => decodeBlock(block)),
    columns,
  );
  const buffers = decodeBlock(blocks[0]);
  return [() => columns.map(encodeBlock), () => blocks.map((block) => decodeBlock(block, buffers))].map((work) => {
    const before = process.cpuUsage();
    for (let repeat = 0; repeat < REPEATS; repeat++) work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) * 1000;
  });
}
