// Numbers in their units, as people read them.
import type { JsonValue } from './api.js';

const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P', 'E'];
const DIGITS = 4;

interface Scale {
  readonly size: number;
  readonly suffix: string;
}

export function showCount(count: number): string {
  return count.toLocaleString('en');
}

/** Four digits in a fitting multiple of the unit. A number that needs no multiple keeps its whole part. */
export function showValue(value: JsonValue | undefined, unit = ''): string {
  if (value === undefined) return '–';
  const number = Number(value);
  if (typeof value === 'boolean' || !Number.isFinite(number)) return String(value);
  const scale = scaleOf(Math.abs(number), unit);
  if (scale) return rounded(number / scale.size) + scale.suffix;
  return `${typeof value === 'string' ? value : rounded(number)}${unit === '/s' ? '' : ' '}${unit}`.trimEnd();
}

/** The labels of an axis, with as many decimals as tell its ticks apart. */
export function showTicks(ticks: number[], step: number, unit = ''): string[] {
  const largest = Math.max(...ticks.map(Math.abs));
  if (largest >= 1e21 || largest < 1e-9) return ticks.map((tick) => String(Number(tick.toPrecision(6))));
  const power = largest >= 10_000 ? powerOf(largest) : 0;
  const plain = { size: 1000 ** power, suffix: PREFIXES[power] + (unit === '/s' ? unit : '') };
  const { size, suffix } = scaleOf(largest, unit) ?? plain;
  const [mantissa, exponent] = Number((step / size).toPrecision(3))
    .toExponential()
    .split('e');
  const decimals = Math.min(Math.max(0, (mantissa.split('.')[1]?.length ?? 0) - Number(exponent)), 20);
  return ticks.map((tick) => (tick === 0 ? '0' : (tick / size).toFixed(decimals) + suffix));
}

/** Undefined for a unit that has no multiples here. */
function scaleOf(magnitude: number, unit: string): Scale | undefined {
  switch (unit) {
    case 'bytes':
    case 'bytes/s':
      return {
        size: 1000 ** powerOf(magnitude),
        suffix: ` ${PREFIXES[powerOf(magnitude)]}${unit.replace('bytes', 'B')}`,
      };
    case 'seconds':
    case 's':
      return timeScale(magnitude, 1);
    case 'ms':
      return timeScale(magnitude / 1000, 1000);
    case 'percent':
      return { size: 1, suffix: ' %' };
    case 'ratio':
      return { size: 0.01, suffix: ' %' };
    default:
      return undefined;
  }
}

function timeScale(seconds: number, unitsPerSecond: number): Scale {
  if (seconds >= 1 || seconds === 0) return { size: unitsPerSecond, suffix: ' s' };
  return seconds >= 1e-3
    ? { size: unitsPerSecond / 1e3, suffix: ' ms' }
    : { size: unitsPerSecond / 1e6, suffix: ' µs' };
}

function rounded(number: number): number {
  return Math.abs(number) >= 10 ** DIGITS ? Math.round(number) : Number(number.toPrecision(DIGITS));
}

function powerOf(number: number): number {
  return Math.min(Math.floor(Math.log10(Math.max(Math.abs(number), 1)) / 3), PREFIXES.length - 1);
}
