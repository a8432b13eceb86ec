// `page-draw [POINTS] [ROUNDS]`: opens the web page on one long series in Chromium, and times it until the chart is painted.
import { ok } from 'node:assert';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Server } from '@marquise/server';
import { findProgram, freePort } from '@marquise/testkit';
import { makeOrigin, RECORD_BYTES, Source } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { type Browser, chromium } from 'playwright-core';
import { cpuMs } from '../vault-scale/watch.js';

export const description = 'the time that the web page takes to draw a series of ten million points';

const ORIGIN = makeOrigin('BENCH');
const BODY_POINTS = 50_000;
const FIRST_SECOND = Date.UTC(2026, 0, 1) / 1000;
/** One point each, far outside the others. */
const [DIP, SPIKE] = [-150, 400];

/** Runs in the page. The second frame begins once the first, which has the chart, is painted. */
const WHEN_PAINTED = `new Promise((resolve) => {
  const check = () => {
    if (document.getElementById('main').ariaBusy !== 'false') requestAnimationFrame(check);
    else requestAnimationFrame(() => resolve(performance.now()));
  };
  requestAnimationFrame(check);
})`;

export async function run(args: string[]): Promise<void> {
  const [pointCount = 10_000_000, rounds = 5] = args.map(Number);
  const executablePath = findProgram('chromium');
  if (!executablePath) return console.log('Skipped: chromium is not on the PATH.');
  const directory = mkdtempSync(join(tmpdir(), 'marquise-page-draw-'));
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  try {
    await fill(directory, pointCount);
    // Opened anew, so that the first round finds nothing warm but the system's file cache.
    const vault = await Vault.open(directory);
    const server = await startServer(vault);
    console.log(
      `${pointCount.toLocaleString('en')} two-decimal floats a second apart, in Chromium ${browser.version()}`,
    );
    for (let round = 1; round <= rounds; round++) console.log(`round ${round}: ${await draw(browser, server)}`);
    await server.close();
    await vault.close();
  } finally {
    await browser.close();
    rmSync(directory, { recursive: true, force: true });
  }
}

async function fill(directory: string, pointCount: number): Promise<void> {
  const { address, dict } = Source.of({ metric: 'long' }, 'float');
  const vault = await Vault.open(directory);
  await vault.updateSource(ORIGIN, address, dict);
  const outliers = new Map([
    [Math.floor(pointCount * 0.37), SPIKE],
    [Math.floor(pointCount * 0.71), DIP],
  ]);
  let noise = 1;
  for (let start = 0; start < pointCount; start += BODY_POINTS) {
    const count = Math.min(BODY_POINTS, pointCount - start);
    const body = new Uint8Array(count * RECORD_BYTES);
    const [words, floats] = [new BigUint64Array(body.buffer), new Float64Array(body.buffer)];
    for (let i = 0, index = start; i < count; i++, index++) {
      noise = (noise * 48_271) % 0x7fff_ffff;
      const level = 5000 + Math.round(3000 * Math.sin((40 * index) / pointCount)) + (noise % 1000);
      words[3 * i] = address;
      words[3 * i + 1] = BigInt(FIRST_SECOND + index) * 1_000_000_000n;
      floats[3 * i + 2] = outliers.get(index) ?? level / 100;
    }
    await vault.write(ORIGIN, body);
  }
  await vault.close();
}

/** A server takes several ports, and only the first is known to be free. */
async function startServer(vault: Vault, tries = 10): Promise<Server> {
  return Server.start(vault, { port: await freePort() }).catch((error) =>
    tries > 1 ? startServer(vault, tries - 1) : Promise.reject(error),
  );
}

/** From the start of navigation, in a browser context with an empty cache. */
async function draw(browser: Browser, server: Server): Promise<string> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(`addEventListener('DOMContentLoaded', () => { window.painted = ${WHEN_PAINTED}; })`);
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const startCpuMs = cpuMs();
  await page.goto(`${server.httpUrl}/?origin=${ORIGIN}&from=all`);
  const paintedMs = await page.evaluate<number>('window.painted');
  const serverCpuMs = cpuMs() - startCpuMs;
  const { metrics } = await devTools.send('Performance.getMetrics');
  const pageCpuMs = 1000 * Number(metrics.find(({ name }) => name === 'TaskDuration')?.value);
  const caption = await page.locator('.caption').innerText();
  ok(caption.includes(`${DIP} to ${SPIKE}`), `The spikes are lost: the chart says "${caption}".`);
  await page.close();
  const cpu = `${serverCpuMs.toFixed(0)} ms in the server's process, ${pageCpuMs.toFixed(0)} ms in the page's thread`;
  return `painted after ${paintedMs.toFixed(0)} ms, with both spikes. CPU: ${cpu}`;
}
