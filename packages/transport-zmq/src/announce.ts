// Sends a server the tags of new series: in bulk where it takes that, and otherwise in a request each.
import { type Address, failureOf, type Origin, type Source } from '@marquise/types';
import { Announcement } from '@marquise/types/internal';
import type { Connection } from './connection.js';
import { changeSources, checkContentsReply, sendChange } from './exchanges.js';

/** For fewer, it is not worth asking an old server, which logs the question as malformed. */
const MIN_BULK_SOURCES = 16;
const BULK_CHARACTERS = 2 ** 20;

/** A connection never reconnects, so what is learnt of its server holds. */
const takesBulk = new WeakMap<Connection, boolean>();

interface Call {
  readonly connection: Connection;
  readonly origin: Origin;
  readonly signal: AbortSignal | undefined;
}

/** Returns the sources that the server will never take, each with the reason. `sources` is not empty. */
export async function announce(call: Call, sources: readonly Source[], name?: string): Promise<Map<Address, Error>> {
  const { connection, origin, signal } = call;
  const refusals = new Map<Address, Error>();
  const mustAsk = !takesBulk.has(connection) && (name !== undefined || sources.length >= MIN_BULK_SOURCES);
  if (mustAsk) takesBulk.set(connection, await ask(call, sources[0], name, refusals));
  for (const part of partsOf(sources.slice(mustAsk ? 1 : 0))) {
    if (takesBulk.get(connection) && (await isTakenInBulk(call, part, name))) continue;
    const refused = await changeSources(connection, origin, 'UpdateSourceTag', part, signal);
    for (const [address, error] of refused) refusals.set(address, error);
  }
  return refusals;
}

/**
 * Whether the server takes announcements. One that does not drops them with no reply, so an ordinary update goes
 * right behind the question, and the first reply tells which of the two was answered.
 */
async function ask(
  call: Call,
  first: Source,
  name: string | undefined,
  refusals: Map<Address, Error>,
): Promise<boolean> {
  const { connection, origin, signal } = call;
  await connection.send(origin, Announcement.toWire({ name, sources: [] }));
  await sendChange(connection, origin, 'UpdateSourceTag', first);
  let isOurs = false;
  try {
    const reply = await connection.receive(signal);
    isOurs = Announcement.matches(reply);
    checkContentsReply(connection, origin, isOurs ? await connection.receive(signal) : reply, 'UpdateSuccess');
  } catch (error) {
    if (failureOf(error) !== 'never-acceptable') throw error;
    refusals.set(first.address, error as Error);
  }
  return isOurs;
}

/** If not, a request for each source finds out which are at fault. */
async function isTakenInBulk(call: Call, sources: readonly Source[], name: string | undefined): Promise<boolean> {
  const { connection, origin, signal } = call;
  await connection.send(origin, Announcement.toWire({ name, sources }));
  try {
    const reply = await connection.receive(signal);
    if (!Announcement.matches(reply)) checkContentsReply(connection, origin, reply, 'Announcement');
    return true;
  } catch (error) {
    if (failureOf(error) === 'never-acceptable' || failureOf(error) === 'too-large') return false;
    throw error;
  }
}

function* partsOf(sources: readonly Source[]): Generator<readonly Source[]> {
  for (let start = 0, end = 0; start < sources.length; start = end) {
    const last = Math.min(sources.length, start + Announcement.MAX_SOURCES);
    for (let characters = 0; end < last && characters < BULK_CHARACTERS; end++) {
      characters += sources[end].dictText.length;
    }
    yield sources.slice(start, end);
  }
}
