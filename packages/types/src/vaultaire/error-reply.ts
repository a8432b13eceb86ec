// Our addition to the protocol, on all three services. An old client fails on it, and so keeps its spool.
//
//   | 0xff | failure u8 | message, UTF-8 ... |
import { FAILURES, type Failure } from '../model/failure.js';
import { lenientUtf8, utf8 } from '../text.js';
import { tagOf, takeKind } from './variant.js';
import { pack, unpack } from './wire.js';

const MARK = 0xff;

export interface ErrorReply {
  readonly failure: Failure;
  readonly message: string;
}

export const ErrorReply = {
  /** Whether a reply is one of these rather than the service's own. */
  matches: (bytes: Uint8Array): boolean => bytes[0] === MARK,
  toWire: ({ failure, message }: ErrorReply): Uint8Array => pack([MARK, tagOf(FAILURES, failure), utf8(message)]),
  fromWire: (bytes: Uint8Array): ErrorReply =>
    unpack(bytes, 'an error reply', (fields) => {
      if (fields.byte() !== MARK) throw fields.error('it does not start with 0xff');
      return { failure: takeKind(FAILURES, fields), message: lenientUtf8.decode(fields.rest()) };
    }),
};
