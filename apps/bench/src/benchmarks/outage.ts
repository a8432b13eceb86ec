// `outage [POINTS] [NEW_SERIES]`: how much memory a client takes while nobody takes its points.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const description = "a client's memory with 20 million points waiting, and with ever-new tags";

const CLIENT = fileURLToPath(new URL('../outage/client.js', import.meta.url));

export async function run(args: string[]): Promise<void> {
  const [points = 20_000_000, newSeries = 1_000_000] = args.map(Number);
  for (const [pointCount, seriesCount] of [
    [points, 1000],
    [newSeries, newSeries],
  ]) {
    const spool = mkdtempSync(join(tmpdir(), 'marquise-outage-'));
    try {
      // A process of its own, since a peak of memory cannot be reset.
      const { stdout } = await promisify(execFile)(process.execPath, [
        CLIENT,
        spool,
        `${pointCount}`,
        `${seriesCount}`,
      ]);
      process.stdout.write(stdout);
    } finally {
      rmSync(spool, { recursive: true, force: true });
    }
  }
}
