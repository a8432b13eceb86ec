import { errorAt, type PromqlError, quote } from '../errors.js';
import type { Limits } from '../limits.js';

const BLANK = /[ \t\r\n]+|#[^\r\n]*/y;
const WORD = /[a-z_]\w*(?![\w:])/iy;
const TOKEN = /[\w:.]+|./suy;

/** A place in a query's text, which is never on a space or a comment. */
export class Scanner {
  position = 0;
  #depth = 0;

  constructor(
    readonly text: string,
    readonly limits: Limits,
  ) {
    if (text.length > limits.maxLength) {
      const problem = `it has over ${limits.maxLength} characters. Split it, or match many values with one pattern`;
      throw this.error(problem, limits.maxLength);
    }
    this.advance(0);
  }

  get next(): string | undefined {
    return this.text[this.position];
  }

  advance(length: number): void {
    this.position += length;
    for (let blank = this.peek(BLANK); blank; blank = this.peek(BLANK)) this.position += blank.length;
  }

  /** Patterns must be sticky. */
  peek(wanted: string | RegExp): string | undefined {
    if (typeof wanted === 'string') return this.text.startsWith(wanted, this.position) ? wanted : undefined;
    wanted.lastIndex = this.position;
    return wanted.exec(this.text)?.[0];
  }

  take(wanted: string | RegExp): string | undefined {
    const found = this.peek(wanted);
    if (found) this.advance(found.length);
    return found;
  }

  /** Keywords may be written in any case. */
  takeKeyword<Word extends string>(...words: Word[]): Word | undefined {
    const found = this.peek(WORD)?.toLowerCase();
    const word = words.find((each) => each === found);
    if (word) this.advance(word.length);
    return word;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) throw this.unexpected(quote(symbol));
  }

  /** Items between brackets, with commas between them and perhaps after the last. */
  list<Item>(open: string, close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    this.expect(open);
    while (!this.take(close)) {
      items.push(item());
      if (!this.take(',') && this.next !== close) throw this.unexpected(`"," or "${close}"`);
    }
    return items;
  }

  nested<Result>(parse: () => Result): Result {
    this.checkDepth(++this.#depth);
    const result = parse();
    this.#depth--;
    return result;
  }

  checkDepth(depth: number, position = this.position): void {
    const { maxDepth } = this.limits;
    if (depth > maxDepth) throw this.error(`it is nested over ${maxDepth} levels deep. Split it up`, position);
  }

  unexpected(wanted: string): PromqlError {
    const token = this.peek(TOKEN);
    return this.error(`expected ${wanted}, but ${token ? `found ${quote(token)}` : 'the query ends'}`);
  }

  error(problem: string, position = this.position): PromqlError {
    return errorAt(this.text, position, problem);
  }
}
