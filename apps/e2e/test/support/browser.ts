// Real Chromium. Every page is also checked for script errors, breaches of its policy and requests to other hosts.
import { programOrSkip } from '@marquise/testkit';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

/** One browser for a test file. Returns a function that opens a page with storage of its own. */
export function useBrowser() {
  let launching;
  afterAll(async () => (await launching)?.close());

  return async (context, url, options = {}) => {
    const executablePath = programOrSkip('chromium', context);
    launching ??= chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    const page = await (await launching).newPage({ timezoneId: 'UTC', locale: 'en-GB', ...options });
    page.setDefaultTimeout(60_000);
    const complaints = [];
    const requested = [];
    page.on('pageerror', (error) => complaints.push(error.stack));
    page.on('console', (message) => message.text().startsWith('violation: ') && complaints.push(message.text()));
    page.on('request', (request) => requested.push(request.url()));
    await page.addInitScript(() =>
      addEventListener('securitypolicyviolation', (event) => console.log(`violation: ${event.violatedDirective}`)),
    );
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
      expect(new Set(requested.map((one) => new URL(one).origin)).size).toBe(1);
    });
    await page.goto(url);
    return Object.assign(page, { complaints, requested });
  };
}

/** The parameters in the page's URL. */
export function viewOf(page) {
  return Object.fromEntries(new URL(page.url()).searchParams);
}

/** Drags the mouse between two fractions of the first chart's width. */
export async function dragAcross(page, from, to) {
  const area = page.locator('.u-over').first();
  // This waits until the chart has stopped moving.
  await area.hover();
  const { x, y, width, height } = await area.boundingBox();
  await page.mouse.move(x + from * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + to * width, y + height / 2, { steps: 2 });
  await page.mouse.up();
  await page.mouse.move(0, 0);
}

/** Where the first chart has pixels of its first line's colour in the current theme, in fractions of the plot's area. */
export function inkOf(page) {
  return page.evaluate(() => {
    const canvas = document.querySelector('canvas');
    if (!canvas?.width) return {};
    const [whole, area] = [canvas, document.querySelector('.u-over')].map((one) => one.getBoundingClientRect());
    const hex = getComputedStyle(document.body).getPropertyValue('--line-0').trim();
    const colour = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const scale = whole.width / canvas.width;
    const ink = [];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] < 128 || colour.some((part, index) => Math.abs(data[at + index] - part) > 12)) continue;
      const x = whole.left + ((at / 4) % canvas.width) * scale;
      const y = whole.top + Math.floor(at / 4 / canvas.width) * scale;
      ink.push({ x: (x - area.left) / area.width, y: (y - area.top) / area.height });
    }
    const xs = ink.map(({ x }) => x).sort((a, b) => a - b);
    return { top: ink[0], left: xs[0], right: xs.at(-1) };
  });
}
