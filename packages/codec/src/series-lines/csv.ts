// Points as CSV. The header is the same for any series, so rows can go out before all tag keys are known.
//
//   time,value,kind,tags
//   2026-09-21T14:13:20.000000001Z,42,float,host=web01 metric=answer
//
// A spreadsheet runs a cell that starts with =, +, - or @ as a formula, so such text gains an apostrophe in front.
// So does text that starts with an apostrophe already, which is why reading can always take the first one off.
import { type Point, showTags, type Tags, TimeStamp, type Value } from '@marquise/types';

export const CSV_HEADER = 'time,value,kind,tags';

/** Spreadsheets skip blanks before a formula, and some take the full-width signs too. */
const NEEDS_GUARD = /^(?:['\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
/** Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell there, whatever the quotes say. */
const INNER_START = /[;\t\r\n](?='|(?:"|(?![\t\r\n])[\s\p{Cc}])*[=+\-@＝＋－＠])/gu;
const INNER_GUARD = /([;\t\r\n])'/g;
const TAG_PART = String.raw`"(?:[^"\\]|\\.)*"|[^\s="]+`;
const TAG = new RegExp(`(${TAG_PART})=(${TAG_PART})(?: +|$)`, 'y');

/** The points of a series share their tags, so the cell is made once for each. */
const tagCells = new WeakMap<Tags, string>();

/** One row, without its line end. Binary is base64. */
export function pointToCsv({ tags, time, kind, value }: Point): string {
  let tagCell = tagCells.get(tags);
  if (tagCell === undefined) {
    tagCell = textCell(showTags(tags));
    if (Object.isFrozen(tags)) tagCells.set(tags, tagCell);
  }
  return `${TimeStamp.show(time)},${valueCell(value)},${kind},${tagCell}`;
}

/** Text that no spreadsheet takes for a formula. */
export function guardFormula(text: string): string {
  const guarded = text.replace(INNER_START, "$&'");
  return NEEDS_GUARD.test(text) ? `'${guarded}` : guarded;
}

/** Undoes `guardFormula`. */
export function unguardFormula(cell: string): string {
  return (cell.startsWith("'") ? cell.slice(1) : cell).replace(INNER_GUARD, '$1');
}

/** The tags that the last cell of a row lists, once it is unguarded, or `undefined` if it is no such list. */
export function parseTagList(text: string): Tags | undefined {
  const pairs: [string, string][] = [];
  const unquote = (part: string): string => (part.startsWith('"') ? JSON.parse(part) : part);
  for (TAG.lastIndex = 0; TAG.lastIndex < text.length; ) {
    const match = TAG.exec(text);
    if (!match) return undefined;
    try {
      pairs.push([unquote(match[1]), unquote(match[2])]);
    } catch {
      return undefined;
    }
  }
  return Object.fromEntries(pairs);
}

function valueCell(value: Value): string {
  if (typeof value === 'string') return textCell(value);
  if (value instanceof Uint8Array) return textCell(Buffer.from(value).toString('base64'));
  if (value === Number.NEGATIVE_INFINITY) return textCell('-Infinity');
  return Object.is(value, -0) ? '-0' : String(value);
}

function textCell(text: string): string {
  const guarded = guardFormula(text);
  return /[",;\t\r\n]|^\s|\s$/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}
