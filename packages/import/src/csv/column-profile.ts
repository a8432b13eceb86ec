import { isIPv4 } from 'node:net';
import type { DecimalMark } from '../options.js';
import { isClock, readCalendar } from '../time/calendar.js';
import { DECIMAL, likelyUnit } from '../time/epoch.js';
import { isMissing, readBoolean } from './cells.js';
import { isTwofold, type ParsedNumber, readingByCustom, readNumeral } from './numbers.js';
import type { Row } from './rows.js';

export type Content = 'nothing' | 'numbers' | 'dates' | 'clocks' | 'booleans' | 'text';

/** What one column holds, going by a sample of the rows. */
export class ColumnProfile {
  /** The name in lower case, with one space between its words however they were joined. */
  readonly words: string;
  /** One for each row. */
  readonly cells: string[];
  /** The cells that are not missing. */
  readonly filled: string[];
  readonly distinct: number;
  readonly numberCount: number;
  readonly content: Content;
  /** What follows or precedes most of its numbers. */
  readonly unit: string;
  readonly otherUnits: string[];
  /** How many numbers can be read with one decimal mark only. */
  readonly #votes = { point: 0, comma: 0 };
  /** A number that custom cannot settle, such as 1,234 between commas. */
  doubt: { text: string; line: number } | undefined;

  constructor(
    readonly column: number,
    readonly name: string,
    rows: readonly Row[],
    private readonly usualMark: DecimalMark,
  ) {
    this.words = wordsOf(name);
    this.cells = rows.map(({ cells }) => cells[column] ?? '');
    this.filled = this.cells.filter((cell) => !isMissing(cell));
    this.distinct = new Set(this.filled).size;
    const units = new Map<string, number>();
    let numbers = 0;
    for (const row of rows) {
      const numeral = this.weigh(row);
      if (!numeral) continue;
      numbers++;
      if (numeral.unit) units.set(numeral.unit, (units.get(numeral.unit) ?? 0) + 1);
    }
    const [unit = '', ...others] = [...units].sort(([, a], [, b]) => b - a).map(([each]) => each);
    const count = [...units.values()].reduce((sum, each) => sum + each, 0);
    this.otherUnits = others;
    this.numberCount = numbers;
    this.unit = count * 2 >= numbers ? unit : '';
    this.content = this.#contentOf(numbers);
  }

  /** The decimal mark that its own numbers show. */
  get mark(): DecimalMark | undefined {
    const { point, comma } = this.#votes;
    if (point === comma) return point === 0 ? undefined : this.usualMark;
    return point > comma ? 'point' : 'comma';
  }

  get isWhole(): boolean {
    return this.content === 'numbers' && this.filled.every((cell) => /^\d+$/.test(cell));
  }

  get isEpochs(): boolean {
    return this.isMostly((cell) => DECIMAL.test(cell) && likelyUnit(Number(cell.replace(',', '.'))) !== undefined);
  }

  isMostly(test: (cell: string) => boolean): boolean {
    // A few hundred tell as much as thousands, and dates are slow to read.
    const cells = this.filled.slice(0, 300);
    return cells.length > 0 && cells.filter(test).length * 2 >= cells.length;
  }

  /** Takes note of the decimal mark in one more row. */
  weigh({ cells, line }: Row): ParsedNumber | undefined {
    const text = cells[this.column]?.trim() ?? '';
    const numeral = readNumeral(text);
    if (!numeral) return undefined;
    if (numeral.comma === undefined) this.#votes.point++;
    else if (numeral.point === undefined) this.#votes.comma++;
    else if (isTwofold(numeral) && !readingByCustom(numeral, this.usualMark)) this.doubt ??= { text, line };
    return numeral;
  }

  #contentOf(numbers: number): Content {
    if (this.filled.length === 0) return 'nothing';
    // 192.168.100.100 is also a number, with a point for the thousands.
    if (this.isMostly(isIPv4)) return 'text';
    if (numbers * 2 >= this.filled.length) return 'numbers';
    if (this.isMostly((cell) => /\d/.test(cell) && readCalendar(cell) !== undefined)) return 'dates';
    if (this.isMostly(isClock)) return 'clocks';
    if (this.isMostly((cell) => /^(true|false)$/i.test(cell))) return 'booleans';
    // A sensor that is often down has a word or two for that. As tags, its readings would be lost in silence.
    if (numbers * 5 >= this.filled.length && new Set(this.filled.filter((cell) => !readNumeral(cell))).size <= 2) {
      return 'numbers';
    }
    const truths = new Set(this.filled.map(readBoolean));
    // By themselves, NO is Norway, ON is Ontario and F is Fahrenheit.
    const isCode = truths.size === 1 && /^[A-Z]{1,2}$/.test(this.filled[0]);
    return truths.has(undefined) || isCode ? 'text' : 'booleans';
  }
}

export function wordsOf(name: string): string {
  const parted = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase();
  return (parted.match(/[\p{L}\d]+/gu) ?? []).join(' ');
}
