// The page's dashboards, browser and editor, in real Chromium.
import { Marquise } from '@marquise/client';
import { Server } from '@marquise/server';
import { Vault } from '@marquise/vault';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser, viewOf } from './support/browser.js';
import { serverPort, tempFolder } from './support/index.js';

const openPage = useBrowser();

const REQUESTS = 'http_server_request_duration_seconds';
const ODD = '<b>"/\\[$window]';
const at = (seconds) => new Date(Date.UTC(2024, 2, 5, 12) + 1000 * seconds);
const texts = (page, selector) => expect.poll(() => page.locator(selector).allInnerTexts(), { interval: 50 });
const click = (page, name) => page.getByRole('button', { name, exact: true }).click();

/** For a minute: a quick route, a slow one that fails every tenth time, and 30 counters that gain one a second. */
async function serve() {
  const vault = await Vault.open(tempFolder());
  const server = await Server.start(vault, { port: await serverPort() });
  onTestFinished(() => server.close().then(() => vault.close()));
  await Marquise.open(server.url, { spool: false }, async (client) => {
    for (let i = 0; i < 1000; i++) {
      client.tell(0.00802161, at(0.06 * i), { metric: REQUESTS, route: '/', status: '200' });
      client.tell(i % 10 ? 0.25 : 1.5, at(0.06 * i), { metric: REQUESTS, route: ODD, status: i % 10 ? '200' : '500' });
    }
    for (let i = 0; i < 30 * 60; i++) {
      client.tell(at(Math.floor(i / 30)), { metric: 'jobs', worker: `w${i % 30}`, zone: i % 3 ? 'east' : 'west' });
    }
    await client.flush();
  });
  return server.httpUrl;
}

test('the overview names the slowest route, one click shows its percentiles, and a pin stays in the link', async (context) => {
  const page = await openPage(context, await serve(), { timezoneId: 'Asia/Tokyo' });
  await texts(page, '#routes td').toEqual([
    ...[ODD, '1.5 s', '250 ms', '1,000', '10.0 %'],
    ...['/', '8.022 ms', '8.022 ms', '1,000', '0.0 %'],
  ]);
  await texts(page, '[aria-label^="Errors"] .legend b').toEqual(['0 %', expect.stringMatching(/^(9\.\d+|10) %$/)]);
  await page.locator('#routes button').first().click();
  await texts(page, '.legend b').toEqual(['250 ms', expect.any(String), '1.5 s']);

  const shown = '.legend [aria-pressed=true] span:not(.swatch)';
  await page.locator('.legend button').last().click();
  await texts(page, shown).toEqual(['p99']);
  await page.locator('.legend button').last().click();
  await page
    .locator('.legend button')
    .first()
    .click({ modifiers: ['Shift'] });
  await texts(page, shown).toEqual(['p90', 'p99']);

  await click(page, 'Pin');
  await click(page, 'UTC');
  await click(page, 'Overview');
  await page.reload();
  await texts(page, '.section').toEqual(['Pinned', 'HTTP requests']);
  await texts(page, '#range').toEqual(['2024-03-05 12:00:00 to 12:00:59 UTC']);
  expect(page.requested.filter((url) => url.endsWith('editor.js'))).toEqual([]);
});

test('many counters fold into rates, and the menus lead to PromQL that can be edited', async (context) => {
  const page = await openPage(
    context,
    `${await serve()}/?tab=cardinality&from=${at(20).toISOString()}&to=${at(50).toISOString()}`,
  );
  await texts(page, '#cardinality section:first-child td').toEqual(['jobs_total', '30', REQUESTS, '3']);
  await click(page, 'jobs_total');
  await texts(page, '#promql code').toEqual(['sum by (zone) (rate(jobs_total[15s]))']);
  await texts(page, '.legend b').toEqual(['20/s', '10/s']);
  await click(page, 'west, 10 series');
  await texts(page, '.legend b').toEqual(Array(10).fill('1/s'));
  await page.getByLabel('By', { exact: true }).selectOption('All together');
  await page.getByLabel('Combine as').selectOption('avg');
  await texts(page, '#promql code').toEqual(['avg(rate(jobs_total{zone="west"}[15s]))']);

  await click(page, 'Edit in Explore');
  await click(page, 'Add a query');
  await page.getByLabel('Query 2', { exact: true }).pressSequentially('count(job');
  await page.getByRole('option', { name: 'jobs_total' }).click();
  await click(page, 'Table');
  await texts(page, '#answers td:last-child').toEqual(['1', '30']);
  await page.getByLabel('Query 2', { exact: true }).fill('rate(jobs_total)');
  await page.locator('.cm-lintRange-error').waitFor();
  await click(page, 'Run');
  await texts(page, '#answers .notes').toEqual([expect.stringContaining('Bad query at column')]);
  await texts(page, '#answers td:last-child').toEqual(['1']);
  expect(viewOf(page).q).toBe('rate(jobs_total)');
});
