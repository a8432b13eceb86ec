// A longer run: MARQUISE_RUNS=1000000 npm test -- fuzz
import { setImmediate as turn } from 'node:timers/promises';
import { seededRandom } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { mutate } from './mutate.js';
import { PARSERS } from './parsers.js';

const RUNS = Number(process.env.MARQUISE_RUNS ?? 1000);
const SEED = Number(process.env.MARQUISE_SEED ?? 1);

/** Node's own codes, such as ERR_OUT_OF_RANGE, mean that a parser trusted its input. */
const isOurs = (error) => typeof error?.code === 'string' && /^(?!ERR_|Z_|E[A-Z]+$)[A-Z_]+$/.test(error.code);

/** The first input that gives an error without a code of ours, and how many inputs were taken. */
async function fuzz(samples, parse, runs) {
  const random = seededRandom(SEED);
  let taken = 0;
  for (let run = 0; run < runs; run++) {
    const bytes = mutate(samples, random);
    try {
      await parse(bytes);
      taken++;
    } catch (error) {
      if (!isOurs(error))
        return { taken, finding: `MARQUISE_SEED=${SEED}, input ${bytes.toString('hex')}: ${error.stack}` };
    }
    if (run % 1000 === 0) await turn();
  }
  return { taken, finding: undefined };
}

test.each(Object.keys(PARSERS))(
  '%s: damaged input gives only coded errors',
  { timeout: 120_000 + 10 * RUNS },
  async (name) => {
    const { samples, parse } = PARSERS[name];
    const { taken, finding } = await fuzz(await samples(), parse, RUNS);
    expect(finding).toBeUndefined();
    // A target that refuses everything would test only its first check.
    expect(taken).toBeGreaterThan(0);
  },
);

test('a parser that trusts a length is found out', async () => {
  const { finding } = await fuzz([Buffer.of(1, 7)], (bytes) => bytes.readUInt8(bytes[0]), 100);
  expect(finding).toContain('RangeError');
});
