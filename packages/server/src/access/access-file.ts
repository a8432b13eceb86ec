// The access file:
//
//   { "version": 1,
//     "clients": [ { "name": "web", "key": "<40 characters>", "write": ["SHOP"] },
//                  { "name": "grafana", "tokenSha256": "<64 hex digits>", "read": ["*"] } ] }
//
// No error quotes from it, since someone may have put a secret there by mistake.
import { MarquiseError } from '@marquise/types';
import { isCurveKey, isPlainObject } from '@marquise/types/internal';

export interface Client {
  /** For the log and for errors. */
  readonly name: string;
  /** Its public CURVE key in Z85, for ZeroMQ. */
  readonly key?: string;
  /** The SHA-256 of its token in hex, for HTTP. */
  readonly tokenSha256?: string;
  /** Origins, or `*` for all. Neither right implies the other. */
  readonly read?: readonly string[];
  readonly write?: readonly string[];
}

const VERSION = 1;
const FIELDS = ['name', 'key', 'tokenSha256', 'read', 'write'];

export function parseAccessFile(text: string, source: string): readonly Client[] {
  let file: unknown;
  try {
    // Taking out the last client's line leaves a comma, and refusing the file for that would keep the client in.
    file = JSON.parse(text.replace(/^\uFEFF/, '').replace(/,(?=[ \t]*\r?\n\s*\])/, ' '));
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    throw bad(
      source,
      `it is not JSON${position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : ''}`,
    );
  }
  if (!isPlainObject(file) || !Number.isInteger(file.version)) throw bad(source, `it has no "version": ${VERSION}`);
  if (file.version !== VERSION) {
    throw new MarquiseError(
      'NEWER_FORMAT',
      `${source} has version ${file.version}, and this release reads ${VERSION}. Upgrade.`,
    );
  }
  return checkClients(file.clients, source);
}

export function showAccessFile(clients: readonly Client[]): string {
  const lines = clients.map((client) => `    ${JSON.stringify(client, FIELDS)}`);
  return `{\n  "version": ${VERSION},\n  "clients": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

export function checkClients(clients: unknown, source: string): readonly Client[] {
  if (!Array.isArray(clients)) throw bad(source, '"clients" is not a list');
  const seen = new Set<string>();
  for (const [index, client] of clients.entries()) {
    const problem = problemOf(client, seen);
    if (problem) throw bad(source, `client ${index + 1} ${problem}`);
  }
  return structuredClone(clients);
}

function problemOf(client: unknown, seen: Set<string>): string | undefined {
  if (!isPlainObject(client)) return 'is not an object';
  const { name, key, tokenSha256, read = [], write = [] } = client;
  const isNames = (list: unknown): boolean =>
    Array.isArray(list) && list.every((one) => typeof one === 'string' && one);
  if (Object.keys(client).some((field) => !FIELDS.includes(field)))
    return `has a field other than ${FIELDS.join(', ')}`;
  if (typeof name !== 'string' || !/^[\w.@-]{1,64}$/.test(name)) return 'needs a "name" of letters, digits and . _ @ -';
  if (key === undefined && tokenSha256 === undefined) return 'has neither a "key" nor a "tokenSha256"';
  if (key !== undefined && !isCurveKey(key)) return 'has a "key" that is not 40 characters of Z85';
  if (tokenSha256 !== undefined && !(typeof tokenSha256 === 'string' && /^[0-9a-f]{64}$/.test(tokenSha256))) {
    return 'has a "tokenSha256" that is not 64 lower-case hex digits';
  }
  if (!isNames(read) || !isNames(write))
    return 'needs "read" and "write" to be lists of origins, such as ["SHOP"] or ["*"]';
  for (const [field, value] of Object.entries({ name, key, tokenSha256 })) {
    if (value === undefined) continue;
    if (seen.has(`${field} ${value}`)) return `has the same "${field}" as an earlier one`;
    seen.add(`${field} ${value}`);
  }
  return undefined;
}

function bad(source: string, problem: string): MarquiseError {
  return new MarquiseError(
    'BAD_ACCESS',
    `${source} cannot be used: ${problem}. Fix it, or add clients with "marquise keygen".`,
  );
}
