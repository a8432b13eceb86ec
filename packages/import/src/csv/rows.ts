// Cuts text into rows and cells. CSV libraries take all that follows a stray quote for one cell, where we lose one row.

/** A quote that is still open after this much is taken for a stray one. The largest value, in base64, is smaller. */
const MAX_ROW_CHARACTERS = 24 * 1024 * 1024;
const UNQUOTED_RUN = /[^\r\n"]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const LINE_ENDS = /\r\n|\n|\r/g;

export interface Row {
  /** Where it starts, counted from 1. */
  readonly line: number;
  /** Trimmed, unless they were in quotes. */
  readonly cells: string[];
  /** The last of `cells` starts with a quote that is never closed. */
  readonly hasOpenQuote?: boolean;
}

interface Cell {
  readonly text: string;
  readonly end: number;
}

/** The rows that are not blank, from blocks of whole lines. */
export async function* rowsOf(blocks: AsyncIterable<Buffer>, delimiter: string): AsyncGenerator<Row[]> {
  const parser = new RowParser(delimiter);
  for await (const block of blocks) yield* parser.push(block.toString());
  yield* parser.end();
}

export function rowsOfText(text: string, delimiter: string): Row[] {
  const parser = new RowParser(delimiter);
  return [...parser.push(text), ...parser.end()].flat();
}

class RowParser {
  /** How many rows go out together. What follows a stray quote comes all at once, and can be millions. */
  static readonly #RUN_ROWS = 2000;
  #text = '';
  #at = 0;
  #line = 1;
  #isAtEnd = false;

  /** A space as the delimiter stands for any number of them. */
  constructor(private readonly delimiter: string) {}

  push(lines: string): Iterable<Row[]> {
    const isInQuotes = this.#at < this.#text.length;
    this.#text = this.#text.slice(this.#at) + lines;
    this.#at = 0;
    return isInQuotes && !lines.includes('"') && this.#text.length < MAX_ROW_CHARACTERS ? [] : this.#runs();
  }

  end(): Iterable<Row[]> {
    this.#isAtEnd = true;
    return this.#runs();
  }

  *#runs(): Generator<Row[]> {
    let rows: Row[] = [];
    while (this.#at < this.#text.length) {
      const row = this.#plainRow() ?? this.#quotedRow();
      if (!row) break;
      if (row.cells.some(Boolean)) rows.push(row);
      if (rows.length < RowParser.#RUN_ROWS) continue;
      yield rows;
      rows = [];
    }
    if (rows.length > 0) yield rows;
  }

  #plainRow(): Row | undefined {
    const end = this.#endOf(UNQUOTED_RUN, this.#at);
    if (this.#text[end] === '"') return undefined;
    const line = this.#text.slice(this.#at, end);
    const cells = this.delimiter === ' ' ? line.trim().split(/\s+/) : line.split(this.delimiter);
    for (let index = 0; index < cells.length; index++) cells[index] = cells[index].trim();
    return this.#finish({ line: this.#line, cells }, end);
  }

  /** Undefined if the row may go on in text that has not come yet. */
  #quotedRow(): Row | undefined {
    const text = this.#text;
    const row: Row = { line: this.#line, cells: [] };
    const firstLineEnd = this.#endOf(REST_OF_LINE, this.#at);
    let lineEnd = firstLineEnd;
    for (let at = this.#at; ; ) {
      while (text[at] === ' ') at++;
      const cell = text[at] === '"' ? this.#quotedCell(at, lineEnd) : this.#plainCell(at, lineEnd);
      if (cell === 'unfinished') return undefined;
      if (cell === 'stray')
        return this.#finish({ ...row, cells: [...row.cells, '"'], hasOpenQuote: true }, firstLineEnd);
      row.cells.push(cell.text);
      if (cell.end > lineEnd) lineEnd = this.#endOf(REST_OF_LINE, cell.end);
      at = cell.end + this.delimiter.length;
      if (cell.end === lineEnd) break;
    }
    if (lineEnd > firstLineEnd) this.#line += text.slice(this.#at, lineEnd).match(LINE_ENDS)?.length ?? 0;
    return this.#finish(row, lineEnd);
  }

  #plainCell(start: number, lineEnd: number): Cell {
    const length = this.#text.slice(start, lineEnd).indexOf(this.delimiter);
    const end = length < 0 ? lineEnd : start + length;
    return { text: this.#text.slice(start, end).trim(), end };
  }

  #quotedCell(open: number, lineEnd: number): Cell | 'unfinished' | 'stray' {
    const text = this.#text;
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close < 0 && !this.#isAtEnd && text.length - this.#at < MAX_ROW_CHARACTERS) return 'unfinished';
    const end = close < 0 ? undefined : this.#cellEndAt(close + 1);
    if (end !== undefined) return { text: text.slice(open + 1, close).replaceAll('""', '"'), end };

    // Some programs put a backslash before an inner quote, and some do nothing about it.
    for (close = text.indexOf('"', open + 1); close >= 0 && close < lineEnd; close = text.indexOf('"', close + 1)) {
      const end = text[close - 1] === '\\' ? undefined : this.#cellEndAt(close + 1);
      if (end !== undefined) return { text: text.slice(open + 1, close).replaceAll('\\"', '"'), end };
    }
    const plain = this.#plainCell(open, lineEnd);
    return plain.text.lastIndexOf('"') > 0 ? plain : 'stray';
  }

  /** Where the cell ends, if there are only spaces until then. */
  #cellEndAt(start: number): number | undefined {
    const text = this.#text;
    for (let at = start; ; at++) {
      if (at === text.length || text[at] === '\n' || text[at] === '\r' || text.startsWith(this.delimiter, at))
        return at;
      if (text[at] !== ' ') return undefined;
    }
  }

  #endOf(run: RegExp, start: number): number {
    run.lastIndex = start;
    run.test(this.#text);
    return run.lastIndex;
  }

  #finish(row: Row, lineEnd: number): Row {
    this.#at = lineEnd + (this.#text.startsWith('\r\n', lineEnd) ? 2 : 1);
    this.#line++;
    return row;
  }
}
