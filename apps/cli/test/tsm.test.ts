import { type SpawnSyncReturns, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TsmFile, writePortableBackup } from '@marquise/tsm';
import { showSignedTime } from '@marquise/types/internal';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { parseSignedTime } from '../src/commands/tsm/times.js';
import { Progress } from '../src/progress.js';

const BIN = fileURLToPath(new URL('../bin/marquise.js', import.meta.url));
const FIXTURE = fileURLToPath(new URL('../../../packages/tsm/test/fixtures/influx', import.meta.url));
const EXPECTED = readFileSync(join(FIXTURE, 'expected.jsonl'), 'utf8');
let folder: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'marquise-test-'));
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true, force: true });
});

function tsm(...args: string[]): SpawnSyncReturns<string> {
  return spawnSync(process.execPath, [BIN, 'tsm', ...args], { cwd: folder, encoding: 'utf8' });
}

function writeFloat(path: string, key: string, value: number): Promise<void> {
  const column = { type: 'float', times: BigInt64Array.of(1n), values: Float64Array.of(value) } as const;
  return TsmFile.write(join(folder, path), [[key, column]]);
}

test.each(['', 'backup'])(
  "the export of the fixture's /%s is influxd's answers, and only that is on stdout",
  (part) => {
    expect(tsm('export', join(FIXTURE, part), '--format', 'jsonl')).toMatchObject({ status: 0, stdout: EXPECTED });
  },
);

test('export filters by database, measurement and times before 1970', () => {
  const filters = ['--database', 'fixture', '--measurement', 'history', '--measurement', 'cpu'];
  expect(tsm('export', FIXTURE, ...filters, '--from', '1949-01-01', '--to', '1970-01-01T00:00:00Z')).toMatchObject({
    status: 0,
    stdout: 'history,era=old v=79.81 -662256000000000000\nhistory,era=old v=62.04 -1\nhistory,era=old v=61.94 0\n',
  });
});

test('times on both sides of 1970 are read and shown exactly', () => {
  const times = { '1677-09-21T00:12:43.145224192Z': -(2n ** 63n), '1969-12-31T23:59:59.999999999Z': -1n };
  for (const [text, time] of Object.entries(times))
    expect([parseSignedTime(text), showSignedTime(time)]).toEqual([time, text]);
  expect(parseSignedTime('1970-01-01T00:00:00+01:00')).toBe(-3_600_000_000_000n);
});

test('inspect describes shards, and lists keys', () => {
  const { status, stdout } = tsm('inspect', FIXTURE);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /Shard 1 of fixture\/autogen.*\n.*\n.*000000008-000000002.tsm .* 8 keys, 9 blocks, deletes in 8 keys\n/,
  );
  expect(tsm('inspect', join(FIXTURE, 'data/fixture/autogen/2'), '--keys').stdout).toMatch(
    /float +1 +1940-.* history,era=old v\n/,
  );
});

test('damage gives status 1 with file, offset and series, all else is exported, and the rescued copy is sound', () => {
  for (const part of ['data', 'wal']) cpSync(join(FIXTURE, part), join(folder, 'in', part), { recursive: true });
  const name = join('in', 'data', 'fixture', 'autogen', '2', '000000001-000000001.tsm');
  writeFileSync(join(folder, name), readFileSync(join(folder, name)).fill(0, 30, 40));
  const report = `${name}, byte 5 (codec,case=time-negative f, 1969-12-31T23:59:54.999999997Z to 1970-01-01T00:00:07.218840004Z)`;
  const rest = EXPECTED.replace(/^.*time-negative.*\n/gm, '');

  expect(tsm('verify', 'in')).toMatchObject({
    status: 1,
    stdout: `${report}: the block fails its checksum; its points are lost\n`,
  });
  expect(tsm('export', 'in', '--format', 'jsonl')).toMatchObject({
    status: 1,
    stdout: rest,
    stderr: expect.stringContaining(report),
  });
  expect(tsm('rescue', 'in', '--out', 'out')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('Lost 1 block.'),
  });
  expect(readdirSync(join(folder, 'out'))).toEqual(['data']);
  expect(tsm('export', 'out', '--format', 'jsonl')).toMatchObject({ status: 0, stdout: rest, stderr: '' });
});

test('a point that line protocol cannot carry gives status 1, and its key cannot drive the terminal', async () => {
  await writeFloat('a.tsm', 'm\x1b[2J#!~#v', Number.POSITIVE_INFINITY);
  const { status, stdout, stderr } = tsm('export', 'a.tsm');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/m\\u001b\[2J v.*cannot carry the value Infinity/);
});

test("a vault's shard is read by the vault's rule", async () => {
  mkdirSync(join(folder, 'shards', 'x'), { recursive: true });
  writeFileSync(join(folder, 'vault.json'), '{ "version": 1, "keep": "first" }');
  for (const value of [1, 2]) await writeFloat(`shards/x/${value}-1.tsm`, 'm#!~#v', value);
  expect(tsm('export', 'shards/x').stdout).toBe('m v=1 1\n');
});

test('a wrong call gives status 2, and a missing input status 1', () => {
  expect(tsm('rescue', '.', '--out', 'inside')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must stay as it is'),
  });
  expect(tsm('export', FIXTURE, '--from', 'now', '--to', '1960-01-01').status).toBe(2);
  expect(tsm('verify', 'absent')).toMatchObject({ status: 1, stderr: 'marquise: absent does not exist.\n' });
  expect(readdirSync(folder)).toEqual([]);
});

test.skipIf(process.platform === 'win32').each(['a closed pipe', 'SIGINT'])(
  '%s leaves no scratch files',
  async (end) => {
    const scratch = mkdtempSync(join(folder, 'scratch'));
    const times = new BigInt64Array(200_000).map((_, i) => BigInt(i));
    await TsmFile.write(join(folder, '1-1.tsm'), [['m#!~#v', { type: 'integer', times, values: times }]]);
    await writePortableBackup(join(folder, 'backup'), [{ directory: folder, database: 'd' }]);
    const args = [BIN, 'tsm', 'export', join(folder, 'backup'), '--format', 'jsonl'];
    const child = spawn(process.execPath, args, { env: { ...process.env, TMPDIR: scratch } });
    // Nobody reads, so the export stops at a full pipe with its archives unpacked.
    await once(child.stdout, 'readable');
    expect(readdirSync(scratch)).toHaveLength(1);
    if (end === 'SIGINT') child.kill('SIGINT');
    else child.stdout.destroy();
    expect(await once(child, 'exit')).toEqual(end === 'SIGINT' ? [null, 'SIGINT'] : [0, null]);
    child.stdout.destroy();
    expect(readdirSync(scratch)).toEqual([]);
  },
);

test.each([true, false])('progress is drawn and erased only on a terminal (%s)', (isTTY) => {
  const written: unknown[] = [];
  const stderr = { isTTY, columns: 80, write: (text: string) => written.push(text) };
  vi.spyOn(process, 'stderr', 'get').mockReturnValue(stderr as unknown as typeof process.stderr);
  vi.stubEnv('TERM', 'xterm');
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  const progress = new Progress('Verifying');
  progress.update(1, 2048);
  now.mockReturnValue(3000);
  progress.update(512, 2048);
  progress.update(513, 2048);
  progress.clear();
  const drawn = ['\r\x1b[KVerifying [######------------------] 25% of 2.0 KiB, 9 s left', '\r\x1b[K'];
  expect(written).toEqual(isTTY ? drawn : []);
});

test('a rescue to an empty name is a wrong call', () => {
  expect(tsm('rescue', FIXTURE, '--out', '')).toMatchObject({ status: 2, stderr: expect.stringContaining('is empty') });
});
