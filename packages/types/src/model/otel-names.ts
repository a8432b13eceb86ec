// OpenTelemetry's names as Prometheus spells them.
import type { MetricType } from '../index.js';

const UNITS = new Map(
  Object.entries({
    d: 'days',
    h: 'hours',
    min: 'minutes',
    s: 'seconds',
    ms: 'milliseconds',
    us: 'microseconds',
    ns: 'nanoseconds',
    By: 'bytes',
    KiBy: 'kibibytes',
    MiBy: 'mebibytes',
    GiBy: 'gibibytes',
    TiBy: 'tibibytes',
    KBy: 'kilobytes',
    MBy: 'megabytes',
    GBy: 'gigabytes',
    TBy: 'terabytes',
    m: 'meters',
    V: 'volts',
    A: 'amperes',
    J: 'joules',
    W: 'watts',
    g: 'grams',
    Cel: 'celsius',
    Hz: 'hertz',
    '%': 'percent',
    1: '',
  }),
);
const PER_UNITS = new Map(
  Object.entries({ s: 'second', m: 'minute', h: 'hour', d: 'day', w: 'week', mo: 'month', y: 'year' }),
);

function wordsOf(text: string): string[] {
  return text.match(/[a-zA-Z0-9:]+/g) ?? [];
}

/** A unit in words, and what it is per: `By/s` is `bytes` and `per_second`. A note in braces is no unit. */
function unitWords(unit: string): string[] {
  const spell = (part: string, known: Map<string, string>): string =>
    /[{}]/.test(part) ? '' : wordsOf(known.get(part.trim()) ?? part).join('_');
  const cut = unit.includes('/') ? unit.indexOf('/') : unit.length;
  const per = spell(unit.slice(cut + 1), PER_UNITS);
  return [spell(unit.slice(0, cut), UNITS), per && `per_${per}`].filter(Boolean);
}

export function unitOf(unit: string): string {
  return unitWords(unit).join('_');
}

/** `http.server.duration` in `ms` is `http_server_duration_milliseconds`. Empty for a name with no letter or digit. */
export function metricNameOfOtlp(name: string, unit: string, type: MetricType): string {
  let words = wordsOf(name);
  if (words.length === 0) return '';
  words = words.concat(unitWords(unit).filter((word) => !words.includes(word)));
  const last = type === 'counter' ? 'total' : type === 'gauge' && unit === '1' ? 'ratio' : undefined;
  if (last) words = [...words.filter((word) => word !== last), last];
  return words.join('_').replace(/^\d/, '_$&');
}

export function labelOfAttribute(key: string): string {
  const label = key.replace(/[^a-zA-Z0-9]/gu, '_');
  if (/^\d/.test(label)) return `key_${label}`;
  return /^_(?!_)/.test(label) ? `key${label}` : label;
}

/** The shortest decimal with no exponent, as Prometheus gives it. */
export function showBound(bound: number): string {
  if (bound === Number.NEGATIVE_INFINITY) return '-Inf';
  const [, sign, first, rest = '', power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(String(bound)) ?? [];
  if (power === undefined) return String(bound);
  const exponent = Number(power);
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'));
}
