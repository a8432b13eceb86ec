/** Strings are matched too, so that digits inside them are passed over. */
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const INTEGER = /^-?\d+$/;
const BIGINT_FIELD = '\u0000bigint';

/** As `JSON.parse`, but a whole number that a `number` might round becomes a `bigint`. */
export function parseExactJson(text: string): unknown {
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    INTEGER.test(token) && !Number.isSafeInteger(Number(token)) ? JSON.stringify({ [BIGINT_FIELD]: token }) : token,
  );
  return JSON.parse(marked, (_name, value) => (value?.[BIGINT_FIELD] ? BigInt(value[BIGINT_FIELD]) : value));
}
