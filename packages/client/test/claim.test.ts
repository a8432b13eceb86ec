import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nodeDisk } from '@marquise/wal/log';
import { expect, onTestFinished, test } from 'vitest';
import { borrowFlock } from '../src/spool/borrowed-flock.js';
import { isClaimed, tryClaim } from '../src/spool/claim.js';
import { SlotLock } from '../src/spool/slot-lock.js';

function folder() {
  const path = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

const age = (path, seconds) => utimesSync(path, new Date(), new Date(Date.now() - seconds * 1000));

test('a claim excludes others however long its holder stalls, until it is released', () => {
  const slot = folder();
  const first = tryClaim(slot);
  age(first.path, 3600);
  expect([tryClaim(slot), isClaimed(slot)]).toEqual([undefined, true]);
  first.release();
  expect(isClaimed(slot)).toBe(false);
  const second = tryClaim(slot);
  expect([second.followsCleanly, readdirSync(slot)]).toEqual([true, ['claim-2']]);
  second.release();
});

test('a holder in another container keeps its slot for the lease, and is then fenced off', () => {
  const slot = join(folder(), 'claimed-0');
  nodeDisk.makeDirectory(slot);
  const first = SlotLock.tryTake(nodeDisk, slot);
  const path = join(slot, 'claim-1');
  writeFileSync(path, '1 {"version":1,"beacon":"unseen","namespace":"elsewhere"}\n');
  writeFileSync(join(slot, 'writer'), '1 000000000000\n');
  age(path, 30);
  expect(SlotLock.tryTake(nodeDisk, slot)).toBeUndefined();
  age(path, 90);
  const second = SlotLock.tryTake(nodeDisk, slot);
  expect(() => first.disk.open(join(slot, 'x'), 'create')).toThrow(/has been removed/);
  first.release();
  expect([second.isHeld(), isClaimed(slot), readdirSync(slot)]).toEqual([true, true, ['claim-2']]);
  second.release();
});

test('a claim that is still being written holds, and a newer format is refused untouched', () => {
  const slot = folder();
  const path = join(slot, 'claim-1');
  writeFileSync(path, '');
  expect(tryClaim(slot)).toBeUndefined();
  writeFileSync(path, '0 {"version":2}\n');
  expect(() => tryClaim(slot)).toThrow(/claim-1/);
  expect([readdirSync(slot), readFileSync(path, 'utf8')]).toEqual([['claim-1'], '0 {"version":2}\n']);
});

test('a borrowed flock and a real one exclude each other', () => {
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(folder(), name));
  const borrowed = borrowFlock(ours);
  const real = nodeDisk.tryLock(theirs);
  expect([nodeDisk.tryLock(ours), borrowFlock(theirs)]).toEqual([undefined, undefined]);
  borrowed.release();
  real.release();
  nodeDisk.tryLock(ours).release();
});

test('of processes that race for the slots of killed ones, with the addon or without, no two get the same', async () => {
  const spool = folder();
  const program = `import { Marquise } from '${new URL('../dist/index.js', import.meta.url)}';
    const send = async (batch) => console.log([...batch].map(({ value }) => value).join());
    const stall = () => new Promise(() => {});
    const [spool, value] = process.argv.slice(1);
    const marquise = new Marquise({ destination: 'test:', send: value ? stall : send, async close() {} }, { spool });
    if (value) {
      marquise.tell(Number(value));
      await marquise.sync();
      console.log('synced');
    } else await marquise.flush().then(() => console.log('flushed'));
    setInterval(() => {}, 1000);`;
  async function start(flags, ...args) {
    const child = spawn(process.execPath, [...flags, '--input-type=module', '--eval', program, spool, ...args]);
    onTestFinished(() => void child.kill('SIGKILL'));
    let output = '';
    child.stdout.on('data', (text) => {
      output += text;
    });
    await expect.poll(() => output).toMatch(/synced|flushed/);
    return { child, values: () => output.match(/\d+/g) ?? [] };
  }
  const kinds = [['--no-addons'], ['--no-addons'], ['--no-addons'], []];
  const writers = await Promise.all(kinds.map((flags, value) => start(flags, String(value))));
  const slots = readdirSync(join(spool, readdirSync(spool)[0])).filter((name) => /-\d$/.test(name));
  expect(slots.length).toBeGreaterThanOrEqual(4);
  const bystander = await start(['--no-addons']);
  expect(bystander.values()).toEqual([]);

  await Promise.all([bystander, ...writers].map(({ child }) => child.kill('SIGKILL') && once(child, 'exit')));
  const heirs = await Promise.all(kinds.map((flags) => start(flags)));
  await expect.poll(() => heirs.flatMap(({ values }) => values()).sort()).toEqual(['0', '1', '2', '3']);
});
