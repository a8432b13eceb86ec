/** What a server takes from the network. What it takes to store is the vault's to say. */
export interface ServerLimits {
  /** The body of one ZeroMQ message, or one HTTP body as it is sent. */
  readonly messageBytes: number;
  /** The same once it is decompressed. */
  readonly inflatedBytes: number;
  /** One line of line protocol. */
  readonly lineBytes: number;
  /** On each port. */
  readonly connections: number;
  /** The unanswered requests of one ZeroMQ peer. */
  readonly peerQueueBytes: number;
  /** The unanswered requests of all peers, on each port. */
  readonly queueBytes: number;
  /** To receive an HTTP request, to compute an answer that is not streamed, or to take the next part of one that is. */
  readonly requestMs: number;
  /** The points of one JSON answer, or the series of one listing. Streamed answers have no limit. */
  readonly answerPoints: number;
  /** The HTTP queries and listings that are computed at once. */
  readonly queriesAtOnce: number;
  /** Those that wait for a place among them. */
  readonly queriesWaiting: number;
  /** The memory that all of them hold together, with the answers that wait for their readers. */
  readonly queryBytes: number;
}

const MiB = 2 ** 20;

export const DEFAULT_SERVER_LIMITS: ServerLimits = {
  // Old daemons send bodies of over 16 MiB.
  messageBytes: 64 * MiB,
  inflatedBytes: 128 * MiB,
  // Room for the largest value with every character escaped.
  lineBytes: 33 * MiB,
  connections: 4096,
  peerQueueBytes: 64 * MiB,
  queueBytes: 256 * MiB,
  requestMs: 120_000,
  answerPoints: 1_000_000,
  // They share one thread, so more would finish no sooner. A few let a quick one pass a slow one.
  queriesAtOnce: 4,
  queriesWaiting: 256,
  queryBytes: 512 * MiB,
};

/** Ends a refusal with the name under which the operator can raise the limit. */
export function namingLimit(limit: keyof ServerLimits, problem: string): string {
  return `${problem} (The limit is called ${limit}.)`;
}
