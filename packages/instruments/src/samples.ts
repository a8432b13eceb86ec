import type { Scope } from '@marquise/client';
import { codeOf, tagKeyOfLabel } from '@marquise/types/internal';
import type { Warn } from './instrument.js';

export type Labels = Readonly<Record<string, unknown>>;

/** Records one of Prometheus's samples. One that is refused does not stop the others. */
export type Put = (name: string, value: number, labels?: Labels) => void;

export function putter(scope: Scope, time: Date, warn: Warn): Put {
  return (name, value, labels = {}) => {
    try {
      const tags: Record<string, string> = {};
      for (const [label, given] of Object.entries(labels)) {
        // As in a scrape, a metric's own `instance` makes way for that of the process.
        const key = label === 'instance' ? 'exported_instance' : tagKeyOfLabel(label);
        if (given !== undefined && given !== null && given !== '') tags[key] = String(given);
      }
      tags.metric = name;
      scope.tell(value, time, tags);
    } catch (error) {
      warn(codeOf(error) === 'CLOSED' ? 'a sample' : name, error);
    }
  };
}
