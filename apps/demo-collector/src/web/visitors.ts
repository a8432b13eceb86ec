// The load generator.
import { setTimeout as sleep } from 'node:timers/promises';

const REQUESTS_PER_SECOND = 25;
/** The load swells and ebbs by a third in this time. */
const WAVE_MS = 120_000;

const anyId = (): number => 1 + Math.floor(1000 * Math.random());
/** A draw from 0 to 1 picks the first that lies above it. */
const VISITS: [upTo: number, method: string, path: () => string][] = [
  [0.2, 'GET', () => '/'],
  [0.58, 'GET', () => `/products/${anyId()}`],
  [0.78, 'GET', () => `/search?q=${anyId()}`],
  [0.88, 'POST', () => `/cart/${anyId()}`],
  [0.98, 'POST', () => '/checkout'],
  // A scanner, whose paths must not become series.
  [1, 'GET', () => `/admin/${anyId()}.php`],
];

/** Visitors come at random, whether or not earlier ones have been served. It resolves when the last has left. */
export async function sendVisitors(shopUrl: string, signal: AbortSignal): Promise<void> {
  const inShop = new Set<Promise<unknown>>();
  while (!signal.aborted) {
    const visit: Promise<unknown> = visitOnce(shopUrl).then(() => inShop.delete(visit));
    inShop.add(visit);
    const perSecond = REQUESTS_PER_SECOND * (1 + Math.sin((2 * Math.PI * Date.now()) / WAVE_MS) / 3);
    await sleep((-1000 * Math.log(1 - Math.random())) / perSecond);
  }
  await Promise.all(inShop);
}

async function visitOnce(shopUrl: string): Promise<void> {
  const draw = Math.random();
  const [, method, path] = VISITS.find(([upTo]) => draw < upTo) ?? VISITS[0];
  try {
    await (await fetch(shopUrl + path(), { method, signal: AbortSignal.timeout(5000) })).arrayBuffer();
  } catch {
    // A visitor who gets no answer just leaves.
  }
}
