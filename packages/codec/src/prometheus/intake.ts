// What a write request of Prometheus or OpenTelemetry comes to: points, metadata, and a count of what was refused.
import type { Batch, MetricMetadata, Origin } from '@marquise/types';
import { BatchWriter } from '../series-lines/batch-writer.js';

const PART_BYTES = 4 * 2 ** 20;
const QUOTED_PROBLEMS = 5;
const QUOTED_CHARACTERS = 100;
const METADATA_OVERHEAD_BYTES = 100;
/** The labels of one series, whatever the vault would take, since they are decoded in one go. */
export const MAX_LABEL_BYTES = 2 ** 20;

export interface IntakePart {
  readonly batch: Batch;
  readonly metadata: ReadonlyMap<string, MetricMetadata>;
}

/** A decoder fills it, and yields now and then. Its caller can then take a part, or let other work run. */
export class Intake {
  readonly points = new BatchWriter();
  /** How many samples or data points were left out. */
  refused = 0;
  readonly #problems = new Set<string>();
  #metadata = new Map<string, MetricMetadata>();
  #metadataBytes = 0;

  get isFull(): boolean {
    return this.points.pendingBytes + this.#metadataBytes >= PART_BYTES;
  }

  /** The first few causes of refusals, each with its remedy. */
  get problems(): string {
    return [...this.#problems].join(' ');
  }

  refuse(count: number, problem: string): void {
    this.refused += count;
    if (this.#problems.size < QUOTED_PROBLEMS) this.#problems.add(problem);
  }

  describe(name: string, metadata: MetricMetadata): void {
    this.#metadata.set(name, metadata);
    this.#metadataBytes += METADATA_OVERHEAD_BYTES + name.length + metadata.help.length + metadata.unit.length;
  }

  take(origin: Origin): IntakePart {
    const metadata = this.#metadata;
    this.#metadata = new Map();
    this.#metadataBytes = 0;
    return { batch: this.points.take(origin), metadata };
  }
}

/** A sender's text, for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text);
}
