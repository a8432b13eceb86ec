import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { type Origin, originFor } from '@marquise/types';
import { type Client, checkClients, parseAccessFile, showAccessFile } from './access-file.js';

export type Action = 'read' | 'write';

/** Stands for every origin, in a grant and in a question. */
export const EVERY_ORIGIN = '*';

/** What one client may do. */
export interface Rights {
  readonly name: string;
  may(action: Action, origin: Origin | typeof EVERY_ORIGIN): boolean;
}

/** Who may read and write which origins. It holds public keys and hashes of tokens, and so no secret. */
export class Access {
  readonly clients: readonly Client[];
  readonly #byKey = new Map<string, Rights>();
  readonly #byToken: { hash: Buffer; rights: Rights }[] = [];

  constructor(clients: readonly Client[]) {
    this.clients = checkClients(clients, 'The list of clients');
    for (const client of this.clients) {
      const rights = rightsOf(client);
      if (client.key) this.#byKey.set(client.key, rights);
      if (client.tokenSha256) this.#byToken.push({ hash: Buffer.from(client.tokenSha256, 'hex'), rights });
    }
  }

  /** @param source What to call the text in an error, such as its path. */
  static parse(text: string, source = 'The access file'): Access {
    return new Access(parseAccessFile(text, source));
  }

  /** A token is 256 random bits, which is why a plain hash is enough to store it. */
  static newToken(): { token: string; tokenSha256: string } {
    const token = `mq_${randomBytes(32).toString('base64url')}`;
    return { token, tokenSha256: sha256(token).toString('hex') };
  }

  /** Takes the same time whichever token matches, or none. */
  forToken(token: string): Rights | undefined {
    const hash = sha256(token);
    return this.#byToken.filter((entry) => timingSafeEqual(entry.hash, hash))[0]?.rights;
  }

  /** @param key A public CURVE key in Z85. */
  forKey(key: string): Rights | undefined {
    return this.#byKey.get(key);
  }

  /** The text of an access file. */
  toString(): string {
    return showAccessFile(this.clients);
  }
}

/** On a server with no access list. */
export const ANYONE: Rights = { name: 'anyone', may: () => true };

/** The words for a client that is known, and asks for more than it was granted. */
export function notGranted({ name }: Rights, action: Action, origin: string): string {
  const what = origin === EVERY_ORIGIN ? 'every origin' : `the origin ${origin}`;
  return `The client "${name}" may not ${action} ${what}. Check the origin, or grant it in the server's access file.`;
}

function rightsOf({ name, read = [], write = [] }: Client): Rights {
  const originsOf = (names: readonly string[]): Set<string> =>
    new Set(names.map((origin) => (origin === EVERY_ORIGIN ? origin : originFor(origin))));
  const granted = { read: originsOf(read), write: originsOf(write) };
  return { name, may: (action, origin) => granted[action].has(EVERY_ORIGIN) || granted[action].has(origin) };
}

function sha256(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
