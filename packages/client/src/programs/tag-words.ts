import { makeTags, type Tags } from '@marquise/types';
import { describeValue, typeError } from '@marquise/types/internal';

/** From `key=value` words. The first `=` divides each. */
export function readTagWords(words: readonly string[]): Tags {
  const pairs = new Map<string, string>();
  for (const word of words) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
    if (key === undefined) {
      throw typeError('BAD_ARGUMENTS', `${describeValue(word)} is not a tag. Write key=value, as in host=web01.`);
    }
    if (pairs.has(key)) {
      throw typeError(
        'BAD_ARGUMENTS',
        `The tag ${describeValue(key)} is given twice. A series has one value for each key.`,
      );
    }
    pairs.set(key, value);
  }
  return makeTags(Object.fromEntries(pairs));
}
