// A real client of Prometheus's API against our server. guides/grafana.test.ts runs vmalert.
import { expect, test } from 'vitest';
import { SECOND, START, served } from '../../../packages/server/test/support/sample.js';
import { promtool } from './support/outside.js';

test('promtool queries and lists', async (context) => {
  const { httpUrl } = await served();
  const T = Number(START / SECOND);
  const run = (kind, ...args) => promtool(context, 'query', kind, ...args);
  const url = `${httpUrl}/prom/DEFAULT`;
  const range = [`--start=${T + 60}`, `--end=${T + 120}`];
  expect(await run('instant', `--time=${T + 60}`, url, 'count(load{zone="a"})')).toBe(`{} => 2 @[${T + 60}]\n`);
  expect(await run('range', ...range, '--step=1m', url, 'count(sent)')).toBe(
    `{} =>\n4 @[${T + 60}]\n4 @[${T + 120}]\n`,
  );
  expect(await run('series', ...range, '--match=load{host="b1"}', url)).toBe(
    '{__name__="load", host="b1", zone="b"}\n',
  );
  expect(await run('labels', url, 'zone')).toBe('a\nb\n');
  await expect(run('instant', url, 'sum(')).rejects.toThrow('bad_data');
});
