import { type Batch, type Clock, type Transport, TransportError } from '@marquise/types';
import { isBad } from './promises.js';

export interface Network {
  readonly clock: Clock;
  readonly random: () => number;
  /** The share of sends that go wrong. */
  faultRate: number;
  readonly maxBatchPoints: number;
  /** Sees every batch that a client sends. */
  sent(batch: Batch): void;
  acknowledged(batch: Batch): void;
}

const FAULTS = ['refused', 'busy', 'forbidden', 'request lost', 'reply lost', 'cut before the reply'] as const;

/** Delays, refuses and loses requests and replies on their way to a real transport. */
export function faultyTransport(inner: Transport, network: Network, isDead: () => boolean): Transport {
  const { clock, random } = network;
  const silence = new Promise<void>(() => {});
  const travel = (): Promise<void> => new Promise((arrive) => clock.after(random() * 20, arrive));
  return {
    destination: inner.destination,
    close: () => inner.close(),
    async send(batch, signal): Promise<void> {
      if (isDead()) return silence;
      network.sent(batch);
      const fault = random() < network.faultRate ? FAULTS[Math.floor(random() * FAULTS.length)] : undefined;
      await travel();
      if (isDead() || signal.aborted || fault === 'request lost') return silence;
      if (fault === 'refused') throw new Error('Connection refused.');
      if (fault === 'busy') throw new TransportError('try-again', 'Busy.', { retryAfterMs: 300 });
      if (fault === 'forbidden') throw new TransportError('forbidden', 'Wrong token.');
      if (batch.size > network.maxBatchPoints) throw new TransportError('too-large', 'Too large.');
      const refused = [...batch].flatMap((point, index) => (isBad(point) ? [index] : []));
      if (refused.length > 0) throw new TransportError('never-acceptable', 'Bad.', random() < 0.5 ? { refused } : {});

      await inner.send(batch, signal);
      network.acknowledged(batch);
      await travel();
      if (fault === 'reply lost') return silence;
      if (fault === 'cut before the reply') throw new Error('Connection reset.');
    },
  };
}
