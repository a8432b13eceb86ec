// Cuts an input into its JSON objects. They come one to a line, unless `jq` has spread them out or put them in an array.
import { ImportError } from './errors.js';
import { LINE_END, type TextInput } from './text/text-input.js';

const MAX_OBJECT_CHARACTERS = 64 * 1024 * 1024;
const COMMENT_LINES = /(?<![^\r\n])[ \t]*(?:#|\/\/|```)[^\r\n]*/g;
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[{}\n]|[^\s,[\]]/g;

export interface JsonText {
  readonly text: string;
  /** Where it starts, counted from 1. */
  readonly line: number;
}

export async function* jsonTextsOf(input: TextInput, pass: 'peek' | 'read' = 'read'): AsyncGenerator<JsonText[]> {
  const head = (await input.head()).replace(COMMENT_LINES, '');
  const isSpread =
    /^\s*(?:\[|\{\s*[\r\n]|\{.*(?:[[{]|[^}\s],)[ \t]*[\r\n]+\s*(?:"|\{\s*[\r\n])|\{.*\[[ \t]*[\r\n])/.test(head);
  if (/^\s*\[\s*\[\s*[^\s{\]]/.test(head)) yield* asOne(input[pass]());
  else yield* isSpread ? byBraces(input[pass]()) : byLines(input[pass]());
}

/** An array of arrays, whose rows mean nothing apart. */
async function* asOne(blocks: AsyncIterable<Buffer>): AsyncGenerator<JsonText[]> {
  let text = '';
  for await (const block of blocks) {
    text += block.toString().replace(COMMENT_LINES, '');
    if (text.length > MAX_OBJECT_CHARACTERS) {
      throw new ImportError('UNREADABLE_INPUT', 'The array is over 64 MiB. Put each record on a line, as an object.');
    }
  }
  yield [{ text, line: 1 }];
}

async function* byLines(blocks: AsyncIterable<Buffer>): AsyncGenerator<JsonText[]> {
  let firstLine = 1;
  for await (const block of blocks) {
    const lines = block.toString().split(LINE_END);
    yield lines
      .map((text, at) => ({ text: text.trim().replace(/,$/, ''), line: firstLine + at }))
      .filter(({ text }) => text !== '' && !/^(?:#|\/\/|```)/.test(text));
    firstLine += lines.length - 1;
  }
}

async function* byBraces(blocks: AsyncIterable<Buffer>): AsyncGenerator<JsonText[]> {
  let open = { text: '', line: 0 };
  let depth = 0;
  let line = 1;
  for await (const block of blocks) {
    const text = block.toString().replace(COMMENT_LINES, '');
    const found: JsonText[] = [];
    let start = 0;
    for (const { 0: token, index } of text.matchAll(TOKEN)) {
      if (token === '\n') line++;
      else if (token === '{' && depth++ === 0) [open, start] = [{ text: '', line }, index];
      else if (depth === 0 && found.at(-1)?.line !== line) found.push({ text: token, line });
      else if (token === '}' && depth > 0 && --depth === 0) {
        found.push({ text: open.text + text.slice(start, index + 1), line: open.line });
      }
    }
    if (depth > 0) open.text += text.slice(start);
    yield found;
    if (open.text.length > MAX_OBJECT_CHARACTERS) {
      throw new ImportError('UNREADABLE_INPUT', `Line ${open.line}: the object never ends. Put each point on a line.`);
    }
  }
  if (depth > 0) yield [open];
}
