/** As Prometheus writes a value into a label: the shortest digits, and never an exponent. */
export function formatNumber(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? '+Inf' : '-Inf';
  if (value < 0 || Object.is(value, -0)) return `-${formatNumber(-value)}`;
  const [mantissa, power] = String(value).split('e');
  if (power === undefined) return mantissa;
  const [digits, exponent] = [mantissa.replace('.', ''), Number(power)];
  return exponent > 0 ? digits.padEnd(exponent + 1, '0') : `0.${'0'.repeat(-exponent - 1)}${digits}`;
}
