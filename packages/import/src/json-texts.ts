// Cuts an input into its JSON objects. They come one to a line, unless `jq` has spread them out or put them in an array.
import { ImportError } from './errors.js';
import { LINE_END, type TextInput } from './text/text-input.js';

const MAX_OBJECT_CHARACTERS = 64 * 1024 * 1024;
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[{}\n]|[^\s,[\]]/g;

export interface JsonText {
  readonly text: string;
  /** Where it starts, counted from 1. */
  readonly line: number;
}

export async function* jsonTextsOf(input: TextInput): AsyncGenerator<JsonText[]> {
  const isSpread = /^\s*(?:\[|\{\s*[\r\n])/.test(await input.head());
  yield* isSpread ? byBraces(input) : byLines(input);
}

async function* byLines(input: TextInput): AsyncGenerator<JsonText[]> {
  let firstLine = 1;
  for await (const block of input.read()) {
    const lines = block.toString().split(LINE_END);
    yield lines
      .map((text, at) => ({ text: text.trim().replace(/,$/, ''), line: firstLine + at }))
      .filter(({ text }) => text !== '' && !/^(?:#|\/\/|```)/.test(text));
    firstLine += lines.length - 1;
  }
}

async function* byBraces(input: TextInput): AsyncGenerator<JsonText[]> {
  let open = { text: '', line: 0 };
  let depth = 0;
  let line = 1;
  for await (const block of input.read()) {
    const text = block.toString();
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
