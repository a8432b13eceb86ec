// What a `file:` writer is told when the vault will not take its batch: the same as a server would tell it.
import { failureOf, LimitError, TransportError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';

/** Failures that waiting will not mend. */
const SET_UP_CODES = [
  'NEWER_FORMAT',
  'DAMAGED_MANIFEST',
  'KEEP_MISMATCH',
  'NO_VAULT',
  'UNKNOWN_ORIGIN',
  'EACCES',
  'EROFS',
];

/** Undefined if another try may work. */
export function refusalOf(cause: unknown): TransportError | undefined {
  // No point is at fault when there are too many origins, so the client must keep them all.
  if (cause instanceof LimitError && cause.limit !== 'origins') {
    return new TransportError('never-acceptable', cause.message, { cause, refused: cause.refused });
  }
  const isSetUp = cause instanceof LimitError || SET_UP_CODES.includes(codeOf(cause) ?? '');
  return isSetUp ? new TransportError('forbidden', messageOf(cause), { cause }) : undefined;
}

export function encodeRefusal({ failure, message, refused }: TransportError): Uint8Array {
  return Buffer.from(JSON.stringify({ version: 1, failure, message, refused }));
}

/** Undefined if it is garbled, or of another version. */
export function decodeRefusal(bytes: Uint8Array | undefined): TransportError | undefined {
  try {
    const fields = JSON.parse(new TextDecoder().decode(bytes));
    if (fields.version !== 1) return undefined;
    return new TransportError(failureOf(fields), String(fields.message), { refused: fields.refused });
  } catch {
    return undefined;
  }
}
