import { systemClock } from '@marquise/types';
import { storeChecks } from '@marquise/vault/testing';
import { describe, test } from 'vitest';
import { startServer } from './support/servers.js';
import { Link, SimulatedPool } from './support/simulated-objects.js';

const TUNINGS = {
  usual: {},
  'flushed and merged at every write': { flushEntries: 1, stripeBytes: 50_000, coldMs: 0, graceMs: 0 },
};

for (const [name, tuning] of Object.entries(TUNINGS)) {
  describe(`the store of segments, ${name}`, () => {
    for (const { name, run } of storeChecks) {
      test(name, { timeout: 120_000 }, () => {
        const pool = Object.assign(new SimulatedPool(), {
          clock: { ...systemClock, after: (ms, run) => systemClock.after(ms < 200 ? 0 : ms, run) },
        });
        return run({ open: async (keep) => (await startServer(pool, { keep, tuning, link: new Link(pool) })).store });
      });
    }
  });
}
