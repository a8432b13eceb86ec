// Data goes to stdout. Progress and messages go to stderr.
import { once } from 'node:events';
import type { Logger } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';

export { counted } from '@marquise/types/internal';

const WRITE_CHARACTERS = 64 * 1024;
/** A streamed table takes its column widths from this many rows at a time. */
const TABLE_ROWS = 1000;
/** One longer cell pushes its own row out, and not every row. */
const WIDEST_COLUMN = 60;

process.stdout.on('error', (error) => {
  // The reader has seen enough, as with `| head`.
  if (codeOf(error) === 'EPIPE') process.exit();
  say(`marquise: Cannot write the output: ${error.message}`);
  process.exit(1);
});
// A server must outlive whatever reads its log.
process.stderr.on('error', () => {});

/** Waits while the reader is behind. */
export async function writeOut(data: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(data)) await once(process.stdout, 'drain');
}

/** Writes a line for each item, and returns how many there were. Lines from before a failure still come out. */
export async function writeLines<T>(items: AsyncIterable<T> | Iterable<T>, show: (item: T) => string): Promise<number> {
  let text = '';
  let count = 0;
  try {
    for await (const item of items) {
      text += `${show(item)}\n`;
      count++;
      if (text.length < WRITE_CHARACTERS) continue;
      await writeOut(text);
      text = '';
    }
  } finally {
    await writeOut(text);
  }
  return count;
}

/**
 * Writes an aligned table, or nothing if there are no items, and returns how many there were. With the `widths` of an
 * earlier call, it continues that table.
 */
export async function writeTable<T>(
  header: string[],
  items: AsyncIterable<T> | Iterable<T>,
  cells: (item: T) => string[],
  widths: number[] = [],
): Promise<number> {
  let rows = widths.length === 0 ? [header] : [];
  let count = 0;
  try {
    for await (const item of items) {
      rows.push(cells(item));
      if (++count % TABLE_ROWS > 0) continue;
      await writeOut(table(rows, widths));
      rows = [];
    }
  } finally {
    if (count > 0) await writeOut(table(rows, widths));
  }
  return count;
}

/** Aligned lines, each with its newline. `widths` is widened in place, which keeps a later table in line with this one. */
export function table(rows: readonly (readonly string[])[], widths: number[] = []): string {
  const shown = rows.map((row) => row.map(printable));
  for (const row of shown) {
    for (const [column, cell] of row.entries())
      widths[column] = Math.max(widths[column] ?? 0, Math.min(cell.length, WIDEST_COLUMN));
  }
  return shown
    .map(
      (row) =>
        `${row
          .map((cell, column) => cell.padEnd(widths[column]))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}

export function say(text: string): void {
  process.stderr.write(`${text.split('\n').map(printable).join('\n')}\n`);
}

/** Spells out control characters, so that data cannot drive the terminal or reorder a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, (character) =>
    character < ' '
      ? JSON.stringify(character).slice(1, -1)
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function showBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 4);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${' KMGT'[power]}iB`;
}

function logAt(level: string): (message: string) => void {
  return (message) => say(`${new Date().toISOString()} ${level} ${message}`);
}

export const logger: Logger = { info: logAt('info'), warn: logAt('warn'), error: logAt('error') };
