import { tmpdir, totalmem } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { readArguments } from '../src/arguments.js';
import { Display } from '../src/display.js';
import { hostSampler } from '../src/host.js';

test.each(['darwin', 'win32'])('the probes for %s measure this machine too', async (platform) => {
  const { memory, disk, load, network_in, network_out } = await (await hostSampler(tmpdir(), platform))();
  expect(memory).toBeGreaterThan(10e6);
  expect(memory).toBeLessThan(totalmem());
  for (const figure of [disk, network_in, network_out]) expect(figure).toBeGreaterThanOrEqual(0);
  expect(load === undefined).toBe(platform === 'win32');
});

test('a terminal is redrawn in place, and no line wraps', () => {
  const written = [];
  const display = new Display({ isTTY: true, columns: 34, write: (text) => written.push(text) });
  const values = new Map([
    ['cpu', [99, 99, 0, 50, 100, 0]],
    ['network_in', [1500]],
  ]);
  display.show({ values, points: 7 });
  display.show({ values, points: 7 });
  const drawing = '  CPU                 0.0 %  ▁▅█▁\n  Network in       1.5 kB/s  ▁\n\n7 points read back\n';
  expect(written).toEqual([drawing, `\x1b[4F\x1b[J${drawing}`]);
});

test('an empty --data does not make a vault of the current folder', () => {
  const { argv } = process;
  onTestFinished(() => {
    process.argv = argv;
  });
  process.argv = ['node', 'marquise-demo', '--data', ''];
  expect(() => readArguments('marquise-demo')).toThrow('--data: it is empty');
});
