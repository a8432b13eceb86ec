import { messageOf } from '@marquise/types/internal';
import type { Settings } from './settings.js';

/** Runs `work` again and again, `intervalMs` after it last ended, and logs its failures. Returns what ends that. */
export function repeat({ clock, logger }: Settings, intervalMs: number, name: string, work: () => unknown): () => void {
  let isStopped = false;
  let cancel = clock.after(intervalMs, run);

  async function run(): Promise<void> {
    try {
      await work();
    } catch (error) {
      logger.error(`${name} failed, and will be tried again in ${intervalMs} ms: ${messageOf(error)}`);
    }
    if (!isStopped) cancel = clock.after(intervalMs, run);
  }

  return () => {
    isStopped = true;
    cancel();
  };
}
