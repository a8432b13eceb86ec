// One budget for the memory of all running queries. The one that holds the most gives way.
import { QueryError } from '@marquise/types';
import { namingLimit } from '../limits.js';
import { HttpError } from './call.js';

const REMEDY = 'Choose fewer series or a shorter range, or add a limit';

/** One query's part of the budget. */
export interface Share {
  /** Says how much the query holds now. It throws if the query has to give way. */
  hold(sizeBytes: number): void;
  release(): void;
}

interface Holder {
  sizeBytes: number;
  refusal?: Error;
  readonly abort: (reason: Error) => void;
}

export class QueryMemory {
  readonly #holders = new Set<Holder>();
  #totalBytes = 0;

  constructor(private readonly limitBytes: number) {}

  /** `abort` ends the query when it has to give way, which may be while another is running. */
  share(abort: Holder['abort']): Share {
    const holder: Holder = { sizeBytes: 0, abort };
    this.#holders.add(holder);
    return {
      hold: (sizeBytes) => {
        if (!this.#holders.has(holder)) return;
        this.#totalBytes += sizeBytes - holder.sizeBytes;
        holder.sizeBytes = sizeBytes;
        while (this.#totalBytes > this.limitBytes) this.#refuseLargest();
        if (holder.refusal) throw holder.refusal;
      },
      release: () => this.#release(holder),
    };
  }

  #release(holder: Holder): void {
    if (this.#holders.delete(holder)) this.#totalBytes -= holder.sizeBytes;
  }

  #refuseLargest(): void {
    const largest = [...this.#holders].reduce((a, b) => (b.sizeBytes > a.sizeBytes ? b : a));
    this.#release(largest);
    largest.refusal = this.#refusalOf(largest);
    largest.abort(largest.refusal);
  }

  /** Only a query that could fit by itself is worth another try. */
  #refusalOf({ sizeBytes }: Holder): Error {
    const { limitBytes } = this;
    if (sizeBytes > limitBytes) {
      const problem = `the query would hold over ${limitBytes} bytes of memory. ${REMEDY}.`;
      return new QueryError('limit', namingLimit('queryBytes', problem), 'QUERY_TOO_LARGE');
    }
    const problem = `The running queries would hold over ${limitBytes} bytes of memory, and this one held the most. ${REMEDY}, or try again shortly.`;
    return new HttpError(503, 'BUSY', namingLimit('queryBytes', problem), { 'retry-after': '1' });
  }
}
