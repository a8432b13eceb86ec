import type { History } from './history.js';
import { METRICS, type Unit } from './host.js';

const BARS = '▁▂▃▄▅▆▇█';
const LABEL_COLUMNS = 13;
const VALUE_COLUMNS = 12;

/** Redraws in place on a terminal. Anywhere else it prints a line each time. */
export class Display {
  #drawnLines = 0;

  constructor(private readonly out: NodeJS.WriteStream) {}

  show(history: History): void {
    const footer = `${history.points} points read back`;
    const rows = [...history.values].map(([metric, values]) => ({
      ...METRICS[metric],
      values,
      latest: showValue(values.at(-1), METRICS[metric].unit),
    }));
    if (!this.out.isTTY) {
      this.out.write(`${rows.map(({ label, latest }) => `${label} ${latest}`).join(' | ')} | ${footer}\n`);
      return;
    }
    const columns = this.out.columns || 80;
    const room = Math.max(1, columns - LABEL_COLUMNS - VALUE_COLUMNS - 5);
    const lines = rows.map(
      ({ label, latest, values }) =>
        `  ${label.padEnd(LABEL_COLUMNS)}${latest.padStart(VALUE_COLUMNS)}  ${sparkline(values.slice(-room))}`,
    );
    lines.push('', footer);
    // Up over the last drawing, then clear to the end. A line that wrapped would throw the count off.
    const rewind = this.#drawnLines > 0 ? `\x1b[${this.#drawnLines}F\x1b[J` : '';
    this.out.write(`${rewind}${lines.map((line) => line.slice(0, columns - 1)).join('\n')}\n`);
    this.#drawnLines = lines.length;
  }
}

function showValue(value: number | undefined, unit: Unit): string {
  if (value === undefined) return '-';
  if (unit === 'percent') return `${value.toFixed(1)} %`;
  if (unit === 'tasks') return value.toFixed(2);
  const power = Math.min(Math.floor(Math.log10(Math.max(value, 1)) / 3), 4);
  const size = power === 0 ? `${value} B` : `${(value / 1000 ** power).toFixed(1)} ${' kMGT'[power]}B`;
  return unit === 'bytes' ? size : `${size}/s`;
}

function sparkline(values: readonly number[]): string {
  const low = Math.min(...values);
  const span = Math.max(...values) - low || 1;
  return values.map((value) => BARS[Math.round(((value - low) / span) * (BARS.length - 1))]).join('');
}
