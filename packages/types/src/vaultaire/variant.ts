// A message starts with one byte: the position of its variant in the type's list of kinds.
import { typeError } from '../errors.js';
import { describeValue } from '../text.js';
import type { Unpacker } from './wire.js';

export function tagOf<Kind extends string>(kinds: readonly Kind[], kind: Kind): number {
  const tag = kinds.indexOf(kind);
  if (tag < 0)
    throw typeError('BAD_MESSAGE', `The kind must be one of ${kinds.join(', ')}, not ${describeValue(kind)}.`);
  return tag;
}

export function takeKind<Kind extends string>(kinds: readonly Kind[], fields: Unpacker): Kind {
  const tag = fields.byte();
  if (tag >= kinds.length) throw fields.error(`no variant has the tag ${tag}`);
  return kinds[tag];
}
