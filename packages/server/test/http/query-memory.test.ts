import { expect, test, vi } from 'vitest';
import { QueryMemory } from '../../src/http/query-memory.js';
import { call } from '../support/in-process.js';
import { served } from '../support/sample.js';

test('the query that holds the most gives way, whichever asks last', () => {
  const memory = new QueryMemory(100);
  const [abortLarge, abortSmall] = [vi.fn(), vi.fn()];
  const [large, small] = [memory.share(abortLarge), memory.share(abortSmall)];
  large.hold(90);
  small.hold(20);
  expect(abortLarge.mock.calls).toMatchObject([[{ status: 503, message: expect.stringContaining('queryBytes') }]]);
  large.hold(95);
  large.release();
  small.hold(100);
  expect(abortSmall).not.toHaveBeenCalled();
  expect(() => small.hold(101)).toThrow('Choose fewer series');
});

test('a query past the budget is refused with the remedy, and leaves the budget whole', async () => {
  const { httpUrl } = await served(undefined, { limits: { queryBytes: 50_000 } });
  const { status, json } = await call(httpUrl, '/api/query?origin=DEFAULT');
  expect([status, json.code]).toEqual([400, 'QUERY_TOO_LARGE']);
  expect(json.message).toMatch(/add a limit.*queryBytes/);
  for (let i = 0; i < 10; i++) expect((await call(httpUrl, '/api/query?origin=DEFAULT&limit=100')).status).toBe(200);
});
