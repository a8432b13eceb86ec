// What callers learn when the vault is damaged or gone.
import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { damaged, WARNING } from '../support/damaged.js';
import { call, clientOf, serveHere } from '../support/in-process.js';
import { jsonLines } from '../support/index.js';

test('no format passes an incomplete answer for a whole one', async () => {
  const { httpUrl } = await damaged('tags');
  const get = (path) => call(httpUrl, `/api/${path}&origin=DEFAULT`);
  for (const path of ['query?limit=1', 'series?', 'tags?', 'tags?key=host']) {
    expect((await get(path)).json.warnings).toEqual([WARNING]);
  }
  for (const path of ['query?limit=1&format=ndjson', 'sources?']) {
    expect(jsonLines(`${(await get(path)).text}\n`).slice(8)).toEqual([{ warnings: [WARNING] }]);
  }
  expect(await get('query?limit=1&format=csv')).toMatchObject({ status: 500, json: { code: 'DAMAGED_FILE' } });
  await expect(get('query?format=csv')).rejects.toThrow('aborted');
  await expect(clientOf(httpUrl).list()).rejects.toMatchObject({ code: 'DAMAGED_FILE', message: WARNING });
});

test.each(['points', 'tags'])('after a loss of %s, a client gets what is left and then the error', async (lost) => {
  const { url, httpUrl } = await damaged(lost);
  for (const target of [url, httpUrl, [url, url.replace('127.0.0.1', 'localhost')]]) {
    let count = 0;
    const read = async () => {
      for await (const _ of clientOf(target).read()) count++;
    };
    await expect(read()).rejects.toMatchObject({ code: 'DAMAGED_FILE', message: WARNING });
    expect(count).toBe(4800);
  }
});

test('with its folder removed, a server fails its health check and has writers try again', async () => {
  const { httpUrl, data, log, vault } = await serveHere();
  const write = () => call(httpUrl, '/write?db=DEFAULT', { body: 'cpu value=1' });
  expect((await write()).status).toBe(204);
  expect((await call(httpUrl, '/metrics')).text).toContain('\nmarquise_damaged_files 0\n');
  rmSync(data, { recursive: true });
  for (const { status, text } of [await call(httpUrl, '/health'), await write()]) {
    expect([status, text]).toEqual([503, expect.stringContaining('data folder was removed')]);
    expect(text).not.toContain(data);
  }
  expect(log.join()).toContain(data);
  const close = vault.close.bind(vault);
  vault.close = () => close().catch(() => {});
});
