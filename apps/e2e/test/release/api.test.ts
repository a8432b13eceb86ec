// `MARQUISE_ADD_API=1 npm test -- api.test` adds new lines to the report. Nothing takes a line out.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { currentApi } from './api.js';

const REPORT = new URL('api.txt', import.meta.url);
const reported = () => readFileSync(REPORT, 'utf8').split('\n').filter(Boolean);
const missingFrom = (list, items) => items.filter((item) => !list.includes(item));

test('no export, member, flag or route that was released has gone', () => {
  expect(missingFrom(currentApi(), reported())).toEqual([]);
});

test('every new one is in the report, since it will have to stay', () => {
  if (process.env.MARQUISE_ADD_API)
    writeFileSync(REPORT, `${[...new Set([...reported(), ...currentApi()])].sort().join('\n')}\n`);
  expect(missingFrom(reported(), currentApi())).toEqual([]);
});

test('the report misses nothing that a module really exports', async () => {
  const lines = currentApi();
  for (const specifier of new Set(lines.filter((line) => line.startsWith('@')).map((line) => line.split(' ')[0]))) {
    expect(
      missingFrom(
        lines,
        Object.keys(await import(specifier)).map((name) => `${specifier} ${name}`),
      ),
    ).toEqual([]);
  }
});
