// Conversations recorded from the original Vaultaire, replayed against a vault that keeps the first point.
import { readFileSync } from 'node:fs';
import { ContentsResponse, SimplePoint } from '@marquise/types';
import { expect, test } from 'vitest';
import { bytes, dial, hex, openVault, serve } from './support.js';

const { conversations } = JSON.parse(
  readFileSync(new URL('../../../types/test/fixtures/vaultaire-v2.json', import.meta.url), 'utf8'),
);

const listing = (...pairs) => ({ entries: [{ address: '854086128929838418', pairs }], replies: ['03'] });

/** The steps where the original shows a defect, with what is right. */
const CORRECTED = {
  'unregistered origin': Object.fromEntries([3, 4, 5].map((step) => [step, { entries: [], replies: ['00'] }])),
  'defect: changes start from the first stored dict': {
    3: listing(['a', 'mdgnk'], ['b', 'admin'], ['c', 'bhhjp']),
    5: listing(['a', 'mdgnk'], ['b', 'admin']),
    8: listing(['a', 'mdgnk'], ['b', 'admin']),
  },
  'defect: start equal to an epoch skips that epoch': {
    1: {
      replies: [
        ...[
          [0n, 0xb5bb_de63_4a81_4cedn],
          [1n, 0xe05d_9a56_7d5a_ea82n],
          [1000n, 0xd8dc_4604_32ab_f271n],
        ].map(([after, payload]) => {
          const point = { address: 0x5e25_4f95_fa1d_355en, time: 1_488_035_881_583_305_723n + after, payload };
          return `02${hex(SimplePoint.toWire(point))}`;
        }),
        '01',
      ],
    },
  },
  'defect: simple read of an extended address': { 1: { replies: ['01'] } },
};

const isPart = (service, reply) => (service === 'read' ? /^0[23]/ : /^02/).test(reply);
const byAddress = (a, b) => a.address.localeCompare(b.address);

/** Leaves out what is free to differ: where bursts are split, and the order of entries and pairs. */
function essence(service, replies, entries) {
  const parts = replies.filter((reply) => isPart(service, reply));
  const ending = replies.slice(parts.length);
  if (service === 'read') {
    return {
      kinds: new Set(parts.map((part) => part.slice(0, 2))),
      points: parts.map((part) => part.slice(2)).join(''),
      ending,
    };
  }
  entries ??= parts.map((part) => {
    const { address, dict } = ContentsResponse.fromWire(bytes(part));
    return { address: String(address), pairs: [...dict].sort() };
  });
  return { entries: entries.toSorted(byAddress), ending };
}

test('the recorded conversations replay, with the defects corrected', async () => {
  // Each starts from an empty store, which here is origins of its own.
  const renamed = (origin, index) => `${origin}x${index.toString(36)}`;
  const origins = conversations.flatMap(({ registered }, index) =>
    registered.map(({ origin }) => renamed(origin, index)),
  );
  const { port } = await serve({ vault: await openVault({ keep: 'first', origins }) });
  expect(conversations).toHaveLength(12);

  for (const [index, { name, steps }] of conversations.entries()) {
    const sockets = { write: dial(port, 'write'), read: dial(port, 'read'), contents: dial(port, 'contents') };
    for (const [at, step] of steps.entries()) {
      const { service, origin, request, replies, entries } = { ...step, ...CORRECTED[name]?.[at] };
      await sockets[service].send(renamed(origin, index), bytes(request));
      // A reply that should not have come shows at the next step.
      if (replies.length === 0) continue;
      const got = [];
      do got.push(...(await sockets[service].receive()));
      while (isPart(service, got.at(-1)) || (service === 'read' && got.at(-1) === '00'));
      expect(essence(service, got), `${name}, step ${at}`).toEqual(essence(service, replies, entries));
    }
  }
});
