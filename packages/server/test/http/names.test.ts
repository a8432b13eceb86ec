import { originFor } from '@marquise/types';
import { expect, test } from 'vitest';
import { call, serveHere } from '../support/in-process.js';

const body = 'cpu value=1';

test('a name is listed from its first use on, beside its origin, and both read the same series', async () => {
  const { httpUrl } = await serveHere();
  const get = async (path) => (await call(httpUrl, path)).json;
  await call(httpUrl, '/write?db=MuadXCGy', { body });
  expect(await get('/api/origins')).toEqual({ origins: ['MuadXCGy'], names: {} });
  await call(httpUrl, '/api/v2/write?bucket=home_assistant', { body });
  await call(httpUrl, '/write?db=SHOP', { body });
  expect(await get('/api/origins')).toEqual({ origins: ['MuadXCGy', 'SHOP'], names: { MuadXCGy: 'home_assistant' } });
  expect((await get('/query?q=SHOW+DATABASES')).results[0].series[0].values).toEqual([['SHOP'], ['home_assistant']]);
  for (const name of ['MuadXCGy', 'home_assistant']) expect((await get(`/api/series?origin=${name}`)).total).toBe(1);
});

test('a read, a write with no good line and an origin past the limit leave no name', async () => {
  const { httpUrl, vault } = await serveHere({}, { limits: { origins: 1 } });
  const statusOf = async (path, options) => (await call(httpUrl, path, options)).status;
  expect(await statusOf('/api/series?origin=only_read')).toBe(200);
  expect(await statusOf('/write?db=bad_lines', { body: 'cpu' })).toBe(400);
  expect(await statusOf('/query?q=CREATE+DATABASE+my_shop', { body: '' })).toBe(200);
  expect(await statusOf('/query?q=CREATE+DATABASE+one_more', { body: '' })).toBe(403);
  expect(await statusOf('/write?db=one_more', { body })).toBe(403);
  expect(await vault.originNames()).toEqual(new Map([[originFor('my_shop'), 'my_shop']]));
});
