import { showSignedTime } from '@marquise/types/internal';
import type { Problem } from './job.js';

/** An origin and an address, in a vault of release 0.1. Its times are stored less 2^63. */
const VAULT_KEY = /^[A-Za-z0-9]{1,8}#!~#[0-9a-f]{16}$/;

/** One line that says where the problem is, and what it costs. */
export function showProblem({ path, offset, key, range, message }: Problem): string {
  const shift = VAULT_KEY.test(key ?? '') ? 2n ** 63n : 0n;
  const times = range && [...new Set([range.from + shift, range.to + shift])].map(showSignedTime).join(' to ');
  const subject = [key, times].filter(Boolean).join(', ');
  const text = `${path}${offset === undefined ? '' : `, byte ${offset}`}${subject && ` (${subject})`}: ${message}`;
  return showKeys(text);
}

/** People know a series and its field as line protocol has them, with a space between. */
export function showKeys(text: string): string {
  return text
    .replaceAll('#!~#', ' ')
    .replace(/[\udc80-\udcff]/gu, (stray) => `\\x${stray.charCodeAt(0).toString(16).slice(2)}`);
}
