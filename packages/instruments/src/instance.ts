import cluster from 'node:cluster';
import { hostname } from 'node:os';
import { threadId } from 'node:worker_threads';

export interface InstanceOptions {
  /** Names this process. The default is the client's tag `instance`, and then `HOST:PID`. */
  readonly instance?: string;
}

/** No two processes may share a name, or their running totals would be mixed in one series. */
export function instanceName(given: string | undefined): string {
  // Workers run the same code and so give the same name. PM2's number outlives a restart, which a worker's id does not.
  const own = given ? [given, process.env.NODE_APP_INSTANCE ?? cluster.worker?.id] : [hostname(), process.pid];
  return [...own, threadId ? `t${threadId}` : undefined].filter((part) => part !== undefined).join(':');
}
