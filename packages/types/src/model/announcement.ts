// Our addition to the contents service: an origin's name and many dicts in one request.
//
//   request   | 0x80 | name length u8 | name, UTF-8 | sources, as Source.list ... |
//   reply     | 0x80 |
import { utf8 } from '../text.js';
import { pack, Unpacker, unpack, WORD_BYTES } from '../vaultaire/wire.js';
import { isOriginName } from './origin-names.js';
import { Source } from './source.js';

const MARK = 0x80;
/** A request is decoded in one go, so this bounds how long it holds up the others. */
const MAX_SOURCES = 10_000;
const WHAT = 'an announcement';

export interface Announcement {
  readonly kind: 'Announcement';
  /** What the request's origin was derived from. */
  readonly name?: string;
  readonly sources: readonly Source[];
}

export const Announcement = {
  MAX_SOURCES,
  REPLY: Uint8Array.of(MARK),
  /** Whether a request or a reply is one of these rather than Vaultaire's. */
  matches: (bytes: Uint8Array): boolean => bytes[0] === MARK,

  toWire({ name, sources }: Omit<Announcement, 'kind'>): Uint8Array {
    const nameBytes = utf8(isOriginName(name) ? name : '');
    return pack([MARK, nameBytes.length, nameBytes, Source.list.toWire(sources)]);
  },

  fromWire: (bytes: Uint8Array): Announcement =>
    unpack(bytes, WHAT, (fields) => {
      if (fields.byte() !== MARK) throw fields.error('it does not start with 0x80');
      const name = Buffer.from(fields.bytes(fields.byte())).toString() || undefined;
      if (name !== undefined && !isOriginName(name)) throw fields.error('its name is not one that is recorded');
      const list = fields.rest();
      checkCount(new Unpacker(list, WHAT));
      return { kind: 'Announcement', name, sources: Source.list.fromWire(list) };
    }),
};

function checkCount(fields: Unpacker): void {
  for (let count = 0; fields.remaining > 0; count++) {
    if (count === MAX_SOURCES) throw fields.error(`it has over ${MAX_SOURCES} sources`);
    fields.bytes(WORD_BYTES);
    fields.bytes(fields.word());
  }
}
