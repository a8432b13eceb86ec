// The web page in real Chromium, against real servers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { Server } from '@marquise/server';
import { Vault } from '@marquise/vault';
import { expect, onTestFinished, test } from 'vitest';
import { damaged, WARNING } from '../../../packages/server/test/support/damaged.js';
import { dragAcross, inkOf, useBrowser, viewOf } from './support/browser.js';
import { marquise, serverPort, startServer, tempFolder } from './support/index.js';

const openPage = useBrowser();

const START_MS = Date.UTC(2024, 2, 5, 12);
const at = (seconds) => new Date(START_MS + 1000 * seconds);
const between = (from, to) => `from=${at(from).toISOString()}&to=${at(to).toISOString()}`;

/** A server in this process, which can be stopped and started again. */
async function serve(fill = undefined) {
  const vault = await Vault.open(tempFolder());
  const port = await serverPort();
  let server = await Server.start(vault, { port });
  onTestFinished(() => server.close().then(() => vault.close()));
  const tell = (block, origin = 'DEFAULT') =>
    Marquise.open(server.url, { origin, spool: false }, async (client) => {
      block(client);
      await client.flush();
    });
  if (fill) await tell(fill);
  const start = async () => {
    server = await Server.start(vault, { port });
  };
  return { url: server.httpUrl, tell, start, stop: () => server.close() };
}

/** For 1000 seconds: two gauges of one name, another that rises with time, a counter and an event. */
function shop(client) {
  for (let second = 0; second <= 1000; second++) {
    client.tell(second % 7, at(second), { metric: 'cpu', host: 'web01' });
    client.tell(50 + (second % 5), at(second), { metric: 'cpu', host: 'web02' });
    client.tell(second, at(second), { metric: 'queue', host: 'web01' });
    if (second % 100 === 0) client.tell(at(second), { metric: 'logins', host: 'web01' });
  }
  client.tell('deployed v2', at(500), { metric: 'deploys', host: 'web01' });
}

// A live view rests longer on a slow machine.
const PATIENCE = { timeout: 60_000, interval: 50 };
const texts = (page, selector) => expect.poll(() => page.locator(selector).allInnerTexts(), PATIENCE);
const text = (page, selector) => expect.poll(() => page.locator(selector).allInnerTexts().then(String), PATIENCE);
const charts = (page) => texts(page, '#charts h2');

test('a newcomer finds a series and zooms in, and the link shows the same to someone else', async (context) => {
  const { url } = await serve(shop);
  const page = await openPage(context, url);
  await charts(page).toEqual(['cpu', 'logins', 'queue']);
  await texts(page, '.legend li').toEqual(['host=web01\n6', 'host=web02\n50']);
  await texts(page, '.reading').toEqual(['11 in all', '1000']);
  await text(page, '#event-list').toMatch(/2024-03-05 12:08:20\s+deployed v2/);

  await page.getByLabel('Search series').fill('host=web01 QUE');
  await texts(page, '#series span').toEqual(['queue']);
  await page.getByRole('checkbox').check();
  await page.getByLabel('Search series').fill('');
  await text(page, '#count').toBe('5 series');
  await charts(page).toEqual(['queue']);

  await dragAcross(page, 0.25, 0.5);
  await expect.poll(() => viewOf(page).to).toBeDefined();
  const [from, to] = [viewOf(page).from, viewOf(page).to].map((time) => (Date.parse(time) - START_MS) / 1000);
  expect(Math.abs(from - 250) + Math.abs(to - 500)).toBeLessThan(5);
  const zoomed = `${Math.ceil(from)} to ${Math.floor(to)}`;
  await text(page, '.caption').toContain(zoomed);

  const other = await openPage(context, page.url(), { timezoneId: 'Asia/Tokyo' });
  await text(other, '.caption').toContain(zoomed);
  await text(other, '#range').toMatch(/^2024-03-05 21:04:\d\d to 21:08:\d\d GMT\+9$/);
  await expect.poll(() => other.getByRole('checkbox', { name: 'queue' }).isChecked()).toBe(true);

  await page.goBack();
  await text(page, '.caption').toContain('0 to 1000');
  await page.goForward();
  await text(page, '.caption').toContain(zoomed);
  await page.locator('.u-over').dblclick();
  await expect.poll(() => Date.parse(viewOf(page).from)).toBeLessThan(at(130).getTime());
});

test('an origin and a range can be chosen, and the pointer reads a value', async (context) => {
  const { url, tell } = await serve(shop);
  await tell((client) => client.tell(2n ** 63n - 1n, at(0), { metric: 'posts' }), 'BLOG');
  const page = await openPage(context, `${url}/?search=queue`, { timezoneId: 'Europe/Paris' });
  await page.locator('#range').click();
  await page.getByLabel('From', { exact: true }).fill('2024-02-30');
  await page.getByRole('button', { name: 'Show', exact: true }).click();
  await text(page, '#range-problem').toContain('2024-02-30');
  await page.getByLabel('From', { exact: true }).fill('2024-03-05 13:01');
  await page.getByLabel('To', { exact: true }).fill('2024-03-05 13:01:10');
  await page.keyboard.press('Enter');
  await text(page, '.caption').toContain('60 to 70');
  expect(viewOf(page)).toMatchObject({ from: at(60).toISOString(), to: at(70).toISOString() });
  await page.locator('.u-over').hover();
  await texts(page, '.reading').toEqual(['65']);
  await text(page, '.caption').toContain('2024-03-05 13:01:05');

  await page.getByLabel('Origin').selectOption('BLOG');
  await page.getByRole('button', { name: 'Show all time' }).click();
  await texts(page, '.reading').toEqual(['9223372036854775807']);
  expect(viewOf(page)).toEqual({ origin: 'BLOG', from: 'all' });
  await page.getByRole('button', { name: 'Pin' }).click();
  expect([viewOf(page).tab, JSON.parse(viewOf(page).pin).queries]).toEqual(['series', ['posts']]);
});

test('an origin is shown by the name that it was derived from, whichever of the two a link has', async (context) => {
  const { url } = await serve(shop);
  await fetch(`${url}/write?db=home_assistant`, { method: 'POST', body: 'heat value=21' });
  const page = await openPage(context, `${url}/?origin=MuadXCGy`);
  await texts(page, '#origin option').toEqual(['DEFAULT', 'home_assistant']);
  expect([await page.getByLabel('Origin').inputValue(), await page.title()]).toEqual([
    'home_assistant',
    'home_assistant · Marquise',
  ]);
});

test('one spike among many points is drawn, from a small answer', async (context) => {
  const { url } = await serve((client) => {
    const series = client.series({ metric: 'long' });
    for (let i = 0; i <= 100_000; i++) series.tell(i === 30_003 ? 1000 : i % 10, at(i));
  });
  const page = await openPage(context, 'about:blank');
  const answer = page.waitForResponse(/agg=extremes/);
  await page.goto(`${url}/?${between(0, 100_000)}`);
  const { columns } = await (await answer).json();
  expect(columns.flatMap(({ times }) => times).length).toBeLessThanOrEqual(2002);
  await expect.poll(async () => (await inkOf(page)).top?.y).toBeLessThan(0.2);
  expect((await inkOf(page)).top.x).toBeCloseTo(0.3, 2);
});

test('a line runs to the edges of a close view, and not across a silence', async (context) => {
  const { url } = await serve((client) => {
    for (const second of [0, 1, 2, 3, 4, 5, 500, 501, 502]) client.tell(7, at(second), { metric: 'flat', n: 1 });
    for (let second = 0; second <= 502; second++) client.tell(1, at(second), { metric: 'flat', n: 2 });
  });
  const page = await openPage(context, `${url}/?${between(3.5, 6.5)}`);
  await expect.poll(async () => (await inkOf(page)).left).toBeLessThan(0.01);
  expect((await inkOf(page)).right).toBeCloseTo(0.5, 1);
  await page.goto(`${url}/?${between(0, 100)}`);
  await expect.poll(async () => (await inkOf(page)).right).toBeCloseTo(0.05, 1);
});

test('tags and text are shown as text, and the policy stops whatever else gets in', async (context) => {
  const markup = '<img src=x onerror="document.title=1"><script>document.title=1</script>&amp;';
  const tags = Object.fromEntries([
    ['metric', markup],
    ['unit', '<b>'],
    ['__proto__', 'x'],
    ['a&b=c #?%41+', ',:\n"é😀'],
  ]);
  const { url } = await serve((client) => {
    client.tell(1, at(0), tags);
    client.tell(Number.NaN, at(1), tags);
    client.tell(2, at(2), tags);
    client.tell(markup, at(1), { metric: 'events' });
    client.tell(Uint8Array.of(1, 2, 3), at(0), { metric: 'events' });
  });
  const page = await openPage(context, url);
  await charts(page).toEqual([markup]);
  await texts(page, '#event-list span').toEqual([markup, '3 bytes of binary data']);
  await text(page, '.caption').toContain('1 <b> to 2 <b> · NaN and infinities not drawn');

  await page.getByRole('checkbox', { name: 'onerror' }).check();
  await page.reload();
  await charts(page).toEqual([markup]);
  await texts(page, '#events:visible').toEqual([]);
  await page.goto(`${url}/?search=${encodeURIComponent(`${markup}!`)}`);
  await text(page, '#empty h2').toBe(`No series matches “${markup}!”`);
  expect(await page.locator('body :is(script, img[onerror])').count()).toBe(0);
  expect(await page.title()).toBe('DEFAULT · Marquise');

  expect(page.complaints).toEqual([]);
  await expect(page.evaluate(() => document.body.insertAdjacentHTML('beforeend', '<p>'))).rejects.toThrow(
    /TrustedHTML/,
  );
  await expect.poll(() => page.complaints.splice(0).join()).toContain('violation: require-trusted-types-for');
  const policy = (await fetch(url)).headers.get('content-security-policy');
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
});

test('a live view goes from empty to points, says when the server is away, and recovers', async (context) => {
  const server = await serve();
  const page = await openPage(context, server.url);
  await text(page, '#empty').toContain(`marquise tell 42 metric=answer --url ${server.url}`);
  const tell = (value) => server.tell((client) => client.tell(value, { metric: 'answer' }));
  await tell(41);
  await texts(page, '.reading').toEqual(['41']);

  await server.stop();
  await text(page, '#problem:visible').toMatch(/^Disconnected\..* What you see is from .* Trying again…$/);
  await texts(page, '.reading').toEqual(['41']);
  await server.start();
  await tell(42);
  await texts(page, '.reading').toEqual(['42']);
  await texts(page, '#problem:visible').toEqual([]);

  const live = page.getByRole('button', { name: 'Live' });
  await live.click();
  expect(await live.getAttribute('aria-pressed')).toBe('false');
  await tell(43);
  await page.reload();
  await texts(page, '.reading').toEqual(['42']);
  await page.getByRole('button', { name: '1h' }).click();
  await texts(page, '.reading').toEqual(['43']);
  expect(await live.getAttribute('aria-pressed')).toBe('true');
});

test('a page with nothing to chart says why', async (context) => {
  const { url } = await serve(shop);
  const page = await openPage(context, 'about:blank');
  const held = [];
  await page.route('**/api/origins*', (route) => held.push(route), { times: 1 });
  await page.goto(`${url}/?search=nothing`);
  await text(page, '#loading').toMatch(/^(Loading|Waiting for the server)…$/);
  await texts(page, '#empty:visible').toEqual([]);
  await expect.poll(() => held.length).toBe(1);
  await held[0].continue();
  await text(page, '#empty').toContain('Tags here include host, metric.');
  await text(page, '#loading').toBe('');
  expect(await page.getByRole('button', { name: 'Download CSV' }).isDisabled()).toBe(true);

  for (const [query, selector, reason] of [
    ['origin=OTHER', '#empty h2', 'The origin OTHER has no series'],
    ['series=metric=gone', '#empty h2', 'The picked series are not here'],
    ['from=-5m', '#empty h2', 'No points in this range'],
    ['from=yesterday', '#problem', 'yesterday'],
    [between(10, 0), '#problem', 'starts after it ends'],
  ]) {
    await page.goto(`${url}/?${query}`);
    await text(page, selector).toContain(reason);
  }
});

test('the keyboard alone searches, picks, zooms and pans', async (context) => {
  const { url, tell } = await serve(shop);
  const page = await openPage(context, url);
  await charts(page).toEqual(['cpu', 'logins', 'queue']);
  await page.keyboard.type('/queue');
  await texts(page, '#series span').toEqual(['queue']);
  await page.keyboard.press('Tab');
  // The focus stays on its series while the list grows.
  await tell((client) => client.tell(1, at(0), { metric: 'queue', host: 'db' }));
  await text(page, '#count').toBe('2 series');
  await page.keyboard.press('Space');
  await expect.poll(() => viewOf(page).series).toBe('host=web01&metric=queue');
  await text(page, '.caption').toMatch(/^0 to 1000/);
  for (const [key, shown] of [
    ['+', /^250 to 750/],
    ['ArrowLeft', /^0 to 500/],
    ['ArrowRight', /^25[01] to 750/],
    ['-', /^0 to 1000/],
  ]) {
    await page.keyboard.press(key);
    await text(page, '.caption').toMatch(shown);
  }
});

test('a phone needs no sideways scrolling, zooms with a finger, and follows the theme', async (context) => {
  const { url } = await serve((client) => {
    shop(client);
    client.tell(1, at(0), { metric: 'x'.repeat(200), unit: 'y'.repeat(200) });
    client.tell('z'.repeat(500), at(0), { metric: 'w'.repeat(200) });
  });
  const phone = { viewport: { width: 320, height: 900 }, hasTouch: true, isMobile: true };
  const page = await openPage(context, `${url}/?${between(0, 1000)}`, phone);
  await charts(page).toHaveLength(4);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);

  const backdrop = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await backdrop()).toBe('rgb(245, 246, 250)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await backdrop()).toBe('rgb(15, 17, 25)');
  await expect.poll(async () => (await inkOf(page)).top).toBeDefined();

  const { x, y, width } = await page.locator('.u-over').first().boundingBox();
  const touch = await page.context().newCDPSession(page);
  for (const [type, ...fractions] of [['touchStart', 0.2], ['touchMove', 0.4], ['touchMove', 0.6], ['touchEnd']]) {
    const touchPoints = fractions.map((fraction) => ({ x: x + fraction * width, y: y + 40 }));
    await touch.send('Input.dispatchTouchEvent', { type, touchPoints });
  }
  await expect.poll(() => Math.abs(Date.parse(viewOf(page).to) - at(600).getTime())).toBeLessThan(10_000);
});

async function download(page) {
  const saved = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download CSV' }).click();
  return { name: (await saved).suggestedFilename(), csv: readFileSync(await (await saved).path(), 'utf8') };
}

test('the CSV has the raw points of the view, under one header', async (context) => {
  const { url } = await serve(shop);
  const page = await openPage(context, `${url}/?search=cpu&${between(1, 2)}`);
  const { name, csv } = await download(page);
  expect(name).toBe('DEFAULT-20240305T120001Z.csv');
  expect(csv.split('\n')).toEqual([
    'time,value,kind,tags',
    '2024-03-05T12:00:01.000000000Z,1,float,host=web01 metric=cpu',
    '2024-03-05T12:00:02.000000000Z,2,float,host=web01 metric=cpu',
    '2024-03-05T12:00:01.000000000Z,51,float,host=web02 metric=cpu',
    '2024-03-05T12:00:02.000000000Z,52,float,host=web02 metric=cpu',
    '',
  ]);
});

test('a server with an access list asks for a token, and shows only what that may read', async (context) => {
  const data = tempFolder();
  for (const origin of ['SHOP', 'SECRET']) {
    await Marquise.open(`file:${data}`, { origin }, (client) => client.tell(42, at(0), { metric: origin }));
  }
  const access = join(tempFolder(), 'access.json');
  const token = (await marquise(['keygen', 'viewer', '--access', access, '--read', 'SHOP', '--token'])).stdout.trim();
  const { httpUrl } = await startServer({ data, flags: ['--access', access] });
  const page = await openPage(context, httpUrl);
  const signIn = async (secret) => {
    await page.getByLabel('Token').fill(secret);
    await page.keyboard.press('Enter');
  };
  await signIn('wrong');
  await text(page, '#sign-in-problem').toBe('The server did not accept that token.');
  await signIn(token);
  await charts(page).toEqual(['SHOP']);
  await texts(page, '#origin option').toEqual(['SHOP']);
  expect((await download(page)).csv).toContain(',42,float,metric=SHOP');

  await page.goto(`${httpUrl}/?origin=SECRET`);
  await text(page, '#problem').toContain('You are not allowed to read this.');
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByLabel('Token').waitFor();
  expect(await page.evaluate(() => sessionStorage.length + localStorage.length)).toBe(0);
  expect(page.requested.filter((url) => url.includes(token))).toEqual([]);
});

test('what is left of a damaged vault is drawn under a warning', async (context) => {
  const page = await openPage(context, (await damaged('points')).httpUrl);
  await text(page, '#warnings').toBe(WARNING);
  await charts(page).toEqual(['load', 'sent']);
});
