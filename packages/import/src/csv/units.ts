// Units that differ only in scale, as when a dashboard shows 850 W and then 1.2 kW.

const POWERS: Record<string, number> = { n: -9, μ: -6, u: -6, m: -3, c: -2, h: 2, k: 3, K: 3, M: 6, G: 9, T: 12 };
const PREFIXED = /^(?:([KkMGT])i|([nμumchkKMGT]))?(Wh?|V|A|B|g|m|s|l|Hz|bps|Pa|bar)$/;
const SECONDS = new Map(Object.entries({ min: 60, h: 3600 }));
const GO_DURATION = /(\d+\.?\d*|\.\d+)(ns|[uµμ]s|ms|s|m|h|d|w)/g;
const GO_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** A unit is `factor` times ten to the `power` of its base. */
function scaleOf(unit: string): { base: string; factor: number; power: number } | undefined {
  const seconds = SECONDS.get(unit);
  if (seconds) return { base: 's', factor: seconds, power: 0 };
  const [, binary, prefix, base] = PREFIXED.exec(unit) ?? [];
  return base ? { base, factor: binary ? 1024 ** (POWERS[binary] / 3) : 1, power: POWERS[prefix] ?? 0 } : undefined;
}

/** Undefined if the units measure different things. Powers of ten move the point, so that nothing is rounded. */
export function converted(digits: string, fromUnit: string, toUnit: string): string | undefined {
  const [from, to] = [scaleOf(fromUnit), scaleOf(toUnit)];
  if (!from || from.base !== to?.base) return undefined;
  const [mantissa, exponent = 0] = digits.split(/e/i);
  return String((Number(`${mantissa}e${Number(exponent) + from.power - to.power}`) * from.factor) / to.factor);
}

/** The nanoseconds in a duration such as 1m30s. */
export function durationNs(text: string): bigint | undefined {
  const parts = [...text.matchAll(GO_DURATION)];
  if (parts.length === 0 || !/^[+-]?$/.test(text.replace(GO_DURATION, ''))) return undefined;
  let total = 0n;
  for (const [, number, unit] of parts) {
    const [whole, fraction = ''] = number.split('.');
    const ns = unit in GO_SECONDS ? GO_SECONDS[unit] * 1e9 : 10 ** (9 + POWERS[unit[0].normalize('NFKC')]);
    total += (BigInt(whole + fraction) * BigInt(ns)) / 10n ** BigInt(fraction.length);
  }
  return text[0] === '-' ? -total : total;
}
