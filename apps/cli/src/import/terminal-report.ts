import type { Reporter } from '@marquise/import/internal';
import { say, table } from '../output.js';
import { Progress } from '../progress.js';

/** More would scroll the first out of sight. A file or pipe gets all. */
const PROBLEMS_ON_SCREEN = 20;
const MAX_NOTES = 100;

/** Tells the user of an import on stderr, and keeps how the input was read for a dry run. */
export class TerminalReport implements Reporter {
  problemCount = 0;
  readonly #progress = new Progress('Importing');
  readonly #notes = new Set<string>();
  readonly #readings: string[][] = [];
  readonly #columns: string[][] = [];

  problem(message: string): void {
    if (++this.problemCount <= PROBLEMS_ON_SCREEN || !process.stderr.isTTY) this.say(message);
    else this.note('There are more problems. To see all, send them to a file with 2> problems.txt.');
  }

  note(message: string): void {
    if (this.#notes.has(message) || this.#notes.size === MAX_NOTES) return;
    this.#notes.add(message);
    this.say(`note: ${message}`);
  }

  reading(subject: string, finding: string): void {
    this.#readings.push([`${subject}:`, finding]);
  }

  column(index: number, name: string, role: string): void {
    this.#columns[index] = [String(index + 1), name, role];
  }

  progress(doneBytes: number, totalBytes: number): void {
    this.#progress.update(doneBytes, totalBytes);
  }

  say(message: string): void {
    this.clear();
    say(message);
  }

  clear(): void {
    this.#progress.clear();
  }

  showReading(): string {
    const columns = this.#columns.filter(Boolean);
    return `${table(this.#readings)}\n${columns.length > 0 ? `${table([['COLUMN', 'NAME', 'READ AS'], ...columns])}\n` : ''}`;
  }
}
