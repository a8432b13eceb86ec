// The figures that each system keeps in its own way.
import { readFileSync } from 'node:fs';
import { freemem, totalmem } from 'node:os';

export interface Probes {
  /** Without the caches that the system gives up on demand. */
  usedMemoryBytes(): Promise<number>;
  /** The totals of every network interface, loopback too. */
  links(): Promise<{ receivedBytes: number; sentBytes: number }[]>;
}

const LINUX: Probes = {
  usedMemoryBytes: async () => totalmem() - freemem(),
  async links() {
    // Two header lines, then `name: ` and sixteen counters, eight for each direction.
    const lines = readFileSync('/proc/net/dev', 'utf8').trim().split('\n').slice(2);
    return lines.map((line) => {
      const counters = line.replace(/^.*:\s*/, '').split(/\s+/);
      return { receivedBytes: Number(counters[0]), sentBytes: Number(counters[8]) };
    });
  },
};

/** `systeminformation` knows macOS, Windows and the BSDs. It runs their commands, which costs far more than reading /proc. */
export async function probesFor(platform: NodeJS.Platform): Promise<Probes> {
  if (platform === 'linux') return LINUX;
  const { mem, networkStats } = await import('systeminformation');
  return {
    usedMemoryBytes: () => mem().then(({ total, available }) => total - available),
    links: async () =>
      (await networkStats('*')).map((link) => ({ receivedBytes: link.rx_bytes ?? 0, sentBytes: link.tx_bytes ?? 0 })),
  };
}
