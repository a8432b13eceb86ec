// What a `file:` writer is told when the vault will not take its batch: the same as a server would tell it.
import { failureOf, TransportError } from '@marquise/types';

/** The folder is the writer's own choice, so waiting will not fix these. */
export const SET_UP_CODES = ['NEWER_FORMAT', 'DAMAGED_MANIFEST', 'KEEP_MISMATCH', 'NO_VAULT', 'EACCES', 'EROFS'];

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
