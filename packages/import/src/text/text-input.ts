import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import type { ByteInput } from './bytes.js';
import { findCodePage } from './code-pages.js';

export const LINE_END = /\r\n|\n|\r/;
export const NOT_UTF8 = 'it has bytes that are not UTF-8. Fix them, or name the code page with --encoding.';

const MAX_LINE_BYTES = 64 * 1024 * 1024;
const HEAD_BYTES = 64 * 1024;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const MARKS = { efbbbf: 'utf-8', fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };

/** Input in any encoding as UTF-8, in blocks of whole lines, without a byte-order mark. */
export class TextInput {
  /** Unknown for as long as all is ASCII. */
  encoding: string | undefined;
  #isGuessed = false;
  #hasStrayBytes = false;

  constructor(
    private readonly bytes: ByteInput,
    head: Buffer,
    private readonly job: ImportJob,
  ) {
    if (job.encoding !== undefined && !iconv.encodingExists(job.encoding)) {
      throw new ImportError(
        'BAD_OPTION',
        `There is no encoding "${job.encoding}". Try utf-8, utf-16le, windows-1252 or shift_jis.`,
      );
    }
    const mark = Object.entries(MARKS).find(([hex]) => head.toString('hex', 0, 4).startsWith(hex));
    this.encoding = mark?.[1] ?? job.encoding?.replace(/^utf-?8$/i, 'utf-8') ?? unmarkedUtf16(head);
  }

  get name(): string {
    return this.bytes.name;
  }

  /** The first lines. */
  async head(): Promise<string> {
    let head = '';
    for await (const block of this.peek()) {
      head += block.toString();
      if (head.length >= HEAD_BYTES) break;
    }
    return head;
  }

  /** All of a file, or the start of a pipe. */
  peek(): AsyncIterable<Buffer> {
    return this.#blocks(this.bytes.peek(), () => !this.bytes.isPeekCut);
  }

  read(): AsyncIterable<Buffer> {
    return this.#blocks(this.bytes.read(), () => true);
  }

  get hasStrayBytes(): boolean {
    return this.#hasStrayBytes;
  }

  /** Whether this text has lost something in decoding. A file that is sound may hold U+FFFD as itself. */
  isGarbled(text: string): boolean {
    return this.#hasStrayBytes && text.includes('\ufffd');
  }

  async *#blocks(chunks: AsyncIterable<Buffer>, isWhole: () => boolean): AsyncGenerator<Buffer> {
    const isWide = /^(utf-?(16|32)|ucs)/i.test(this.encoding ?? '');
    let isFirst = true;
    for await (const lines of this.#wholeLines(isWide ? narrowed(chunks, this.encoding as string) : chunks, isWhole)) {
      const block = isWide ? lines : this.#toUtf8(lines);
      yield isFirst && block.toString('hex', 0, 3) === 'efbbbf' ? block.subarray(3) : block;
      isFirst = false;
    }
  }

  async *#wholeLines(chunks: AsyncIterable<Buffer>, isWhole: () => boolean): AsyncGenerator<Buffer> {
    let held: Buffer[] = [];
    let heldBytes = 0;
    for await (const chunk of chunks) {
      // A return at the very end may be half of a line end.
      const end = chunk.lastIndexOf(NEWLINE) + 1 || chunk.subarray(0, -1).lastIndexOf(RETURN) + 1;
      if (end > 0) {
        yield Buffer.concat([...held, chunk.subarray(0, end)]);
        held = [];
        heldBytes = 0;
      }
      held.push(chunk.subarray(end));
      heldBytes += chunk.length - end;
      if (heldBytes > MAX_LINE_BYTES) {
        throw new ImportError('UNREADABLE_INPUT', `${this.name} has a line of over 64 MiB. Put each point on its own.`);
      }
    }
    if (heldBytes > 0 && isWhole()) yield Buffer.concat(held);
  }

  #toUtf8(block: Buffer): Buffer {
    if (this.encoding === undefined) {
      if (isAscii(block)) return block;
      this.encoding = isMostlyUtf8(block) ? 'utf-8' : this.#guess(block);
    }
    if (this.encoding === 'utf-8') {
      this.#hasStrayBytes ||= !isUtf8(block);
      return block;
    }
    if (this.#isGuessed && isUtf8(block)) return block;
    const text = iconv.decode(block, this.encoding);
    this.#hasStrayBytes ||= text.includes('\ufffd');
    return Buffer.from(text);
  }

  #guess(block: Buffer): string {
    const { encoding, example } = findCodePage(block, this.name);
    this.job.report.note(`The text is read as ${encoding}, as in "${example}". If that is wrong, give --encoding.`);
    this.#isGuessed = true;
    return encoding;
  }
}

async function* narrowed(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  let half = '';
  for await (const chunk of chunks) {
    const text = half + decoder.write(chunk);
    half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(text.slice(0, text.length - half.length));
  }
  yield Buffer.from(half + (decoder.end() ?? ''));
}

/** In UTF-16, every other byte of digits and separators is zero. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const [even, odd] = [0, 1].map((side) => head.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) <= head.length / 4 || Math.min(even, odd) > head.length / 32) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function isMostlyUtf8(block: Buffer): boolean {
  if (isUtf8(block)) return true;
  const foreign = block.toString().replace(/[^\x80-\uffff]+/g, '');
  return foreign.replaceAll('\ufffd', '').length * 2 > foreign.length;
}
