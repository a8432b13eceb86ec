import { conformanceChecks } from '@marquise/testkit';
import { test } from 'vitest';
import { LibmarquiseTransport } from '../dist/index.js';
import { useStandIns } from './stand-in/index.js';

const standIn = useStandIns();
const KINDS = { counter: 'counter', int: 'int', real: 'float', text: 'text', binary: 'binary' };

/** The mapping that the README states. */
function asStored(point) {
  const { kind, value } = point;
  const isWhole = kind === 'float' && Number.isSafeInteger(value) && !Object.is(value, -0);
  if (isWhole || kind === 'bool' || kind === 'uint') return { ...point, kind: 'int', value: BigInt(value) };
  if (kind === 'text' && value.includes('\0')) return { ...point, kind: 'binary', value: Buffer.from(value) };
  return point;
}

/** The calls as points. Increments a nanosecond apart are one count again. */
function pointsOf(sends) {
  const points = [];
  for (const { call, time, value, tags } of sends) {
    const last = points.at(-1);
    if (call === 'counter' && last?.kind === 'counter' && time === last.time + BigInt(last.value)) {
      last.value++;
      continue;
    }
    points.push({
      tags: Object.fromEntries(tags.flatMap((key, index) => (index % 2 ? [] : [[key, tags[index + 1]]]))),
      time,
      kind: KINDS[call],
      value: call === 'binary' ? Uint8Array.from(value) : (value ?? 1),
    });
  }
  return points;
}

let library;
const checks = conformanceChecks({
  open: () => new LibmarquiseTransport('libmarquise+tcp://127.0.0.1:1'),
  received: (origin) => pointsOf(library.sends().filter((send) => send.origin === origin)),
  outage: { begin: () => library.stopServer(), end: () => library.startServer() },
  asStored,
  keepsRepeats: true,
});

for (const { name, run } of checks) {
  test(name, (context) => {
    library = standIn(context);
    return run();
  });
}
