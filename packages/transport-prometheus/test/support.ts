import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram, programOrSkip, startPrometheus } from '@marquise/testkit';
import { afterAll, beforeAll, beforeEach } from 'vitest';

/** One Prometheus for the tests of a file or a group. */
export function usePrometheus(config = '') {
  const context = { server: undefined, url: '' };
  const root = mkdtempSync(join(tmpdir(), 'marquise-'));
  beforeAll(async () => {
    if (!findProgram('prometheus')) return;
    context.server = await startPrometheus({ root, config });
    context.url = `prometheus+${context.server.url}/api/v1/write`;
  }, 60_000);
  beforeEach((test) => void programOrSkip('prometheus', test));
  afterAll(async () => {
    await context.server?.stop('SIGKILL');
    rmSync(root, { recursive: true });
  });
  return context;
}

export const outOfOrderWindow = (window: string) => `storage:\n  tsdb:\n    out_of_order_time_window: ${window}\n`;

/** Every sample that a selector matches, by series. */
export async function samplesIn(server, selector: string) {
  const result = await server.query(`${selector}[60y]`, Date.now() + 3_600_000);
  return result.map(({ metric, values }) => ({
    labels: metric,
    samples: values.map(([seconds, text]) => [Math.round(1000 * seconds), Number(text.replace('Inf', 'Infinity'))]),
  }));
}
