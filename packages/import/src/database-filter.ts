import type { Tags } from '@marquise/types';
import { ImportError } from './errors.js';
import type { ImportJob } from './job.js';

/** Where in an InfluxDB some points were. */
export interface DatabaseAndPolicy {
  readonly database?: string;
  readonly policy?: string;
}

/** InfluxDB's measurements of itself, which a server has unless it was told not to. */
const INTERNAL = '_internal';

/** Chooses among the databases and retention policies of an input, and keeps their series apart. */
export class DatabaseFilter {
  readonly #seen = new Set<string>();
  readonly #taken = { databases: new Set<string | undefined>(), policies: new Set<string>() };

  constructor(private readonly job: ImportJob) {}

  /** Whether all that is wanted so far comes from one place. */
  get isSingle(): boolean {
    return this.#taken.databases.size <= 1 && this.#taken.policies.size <= 1;
  }

  /** The tags for the points of a place, or undefined if they are not wanted. Ask about all before reading any. */
  tagsOf({ database, policy }: DatabaseAndPolicy): Tags | undefined {
    const { job } = this;
    this.#seen.delete(`${database}`);
    this.#seen.add([database, policy].filter(Boolean).join('/'));
    if ((job.database ?? database) !== database || (job.policy ?? policy) !== policy) return undefined;
    if (database === INTERNAL && job.database === undefined) {
      job.report.note(`InfluxDB's own database is skipped. To have it, give --database ${INTERNAL}.`);
      return undefined;
    }
    const { databases, policies } = this.#taken;
    databases.add(database);
    if (policy !== undefined) policies.add(policy);
    if (this.isSingle) return job.tags;
    job.report.note(
      'There are several databases or retention policies, so the tags influx_database and influx_policy keep them ' +
        'apart. To take one without those, give --database and --policy.',
    );
    return { ...placeTags({ database, policy }), ...job.tags };
  }

  /** Throws if the user has chosen a place that never came. */
  finish(): void {
    if (this.#taken.databases.size > 0 || (this.job.database ?? this.job.policy) === undefined) return;
    const known = [...this.#seen].filter(Boolean).join(', ');
    const hint = known ? `The input has ${known}.` : 'The input names no database, so leave those out.';
    throw new ImportError('UNREADABLE_INPUT', `Nothing matches --database and --policy. ${hint}`);
  }
}

export function placeTags({ database, policy }: DatabaseAndPolicy): Tags {
  return { ...(database && { influx_database: database }), ...(policy && { influx_policy: policy }) };
}
