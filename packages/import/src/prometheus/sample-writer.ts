import type { Batch } from '@marquise/types';
import { tagPairsOfLabels } from '@marquise/types/internal';
import { ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import { PointWriter } from '../point-writer.js';
import { TimeReader } from '../time/time-reader.js';
import { typedNumber } from '../values.js';

export type Labels = readonly [name: string, value: string][];

/** Stores samples as remote write does: as floats, with `__name__` as the tag `metric`. */
export class SampleWriter {
  readonly #writer: PointWriter;
  readonly #times: TimeReader;

  constructor(job: ImportJob) {
    this.#writer = new PointWriter(job);
    this.#times = new TimeReader(job);
  }

  /** `key` is any text that stands for the labels, which are asked for only if it is new. */
  add(key: string, labelsOf: () => Labels | ParseFailure, when: string, value: string): ParseFailure | undefined {
    const time = this.#times.read(when);
    if (time instanceof ParseFailure) return time;
    const typed = typedNumber(value.replace(/inf(?:inity)?$/i, 'Infinity').replace(/^nan$/i, 'NaN'), 'float');
    if (typed instanceof ParseFailure) return typed;
    return this.#writer.add(this.#writer.group(key), 0, time, typed, () => {
      const labels = labelsOf();
      return labels instanceof ParseFailure ? labels : Object.fromEntries(tagPairsOfLabels(labels));
    });
  }

  take(): Batch {
    return this.#writer.take();
  }
}
