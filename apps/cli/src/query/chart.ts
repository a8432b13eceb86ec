// A line chart in Braille characters, each of which is two dots wide and four high.
import { TimeStamp } from '@marquise/types';

export interface Dot {
  readonly time: bigint;
  readonly value: number;
}

const ROWS = 8;
const LABEL_WIDTH = 10;
/** The bit of each dot in a character, by column and then from the top. */
const BITS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];

/** How many dots fit across a chart of this many characters. */
export function dotsAcross(columns: number): number {
  return 2 * Math.max(columns - LABEL_WIDTH - 3, 20);
}

/** The dots are finite, in time order and within the range. */
export function drawChart(dots: readonly Dot[], from: bigint, to: bigint, columns: number): string {
  const [width, height] = [dotsAcross(columns), 4 * ROWS];
  const low = dots.reduce((least, { value }) => Math.min(least, value), Number.POSITIVE_INFINITY);
  const high = dots.reduce((most, { value }) => Math.max(most, value), Number.NEGATIVE_INFINITY);
  const xOf = (time: bigint): number => Math.round((Number(time - from) / (Number(to - from) || 1)) * (width - 1));
  // Halves keep the difference of two huge values finite.
  const yOf = (value: number): number =>
    Math.round((high > low ? (high / 2 - value / 2) / (high / 2 - low / 2) || 0 : 0.5) * (height - 1));

  const cells = Array.from({ length: ROWS }, () => new Array<number>(width / 2).fill(0x2800));
  for (const [index, dot] of dots.entries()) {
    const start = dots[index - 1] ?? dot;
    const [x0, y0, x1, y1] = [xOf(start.time), yOf(start.value), xOf(dot.time), yOf(dot.value)];
    const steps = Math.max(x1 - x0, Math.abs(y1 - y0), 1);
    for (let step = 0; step <= steps; step++) {
      const [x, y] = [Math.round(x0 + ((x1 - x0) * step) / steps), Math.round(y0 + ((y1 - y0) * step) / steps)];
      cells[y >> 2][x >> 1] |= BITS[x & 1][y & 3];
    }
  }

  const labels = high > low ? { 0: high, [ROWS - 1]: low } : { [ROWS / 2]: high };
  const lines = cells.map((row, at) => {
    const label = labels[at] === undefined ? '' : showNumber(labels[at]);
    return `${label.padStart(LABEL_WIDTH)} ${label ? '┤' : '│'}${String.fromCharCode(...row)}`;
  });
  const [first, last] = [from, to].map((time) => TimeStamp.show(time).replace(/\.\d+/, ''));
  const margin = ' '.repeat(LABEL_WIDTH + 1);
  return `${lines.join('\n')}\n${margin}└${'─'.repeat(width / 2)}\n${margin}${first} ${last.padStart(width / 2 - first.length)}\n`;
}

function showNumber(value: number): string {
  const spellings = [String(value), String(Number(value.toPrecision(6))), value.toExponential(2)];
  return spellings.find((text) => text.length <= LABEL_WIDTH) ?? spellings[2];
}
