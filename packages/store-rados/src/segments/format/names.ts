// The names of an origin's objects:
//
//   m2.SHOP.head                              one of those that change
//   m2.SHOP.7.log-9f86d081884c7d65            a log, begun in epoch 7
//   m2.SHOP.7.points-2c26b46b68ffc68f.0       the first stripe of a blob, which never changes
import { randomBytes } from 'node:crypto';
import type { Origin } from '@marquise/types';

export const PREFIX = 'm2.';

export function fixedName(origin: Origin, role: 'head' | 'metadata' | 'flush-lease' | 'merge-lease'): string {
  return `${PREFIX}${origin}.${role}`;
}

/** No name is ever used twice. */
export function newName(
  origin: Origin,
  epoch: number,
  kind: 'log' | 'points' | 'delete' | 'series' | 'changes',
): string {
  return `${PREFIX}${origin}.${epoch}.${kind}-${randomBytes(8).toString('hex')}`;
}

/** The name of the blob that has this stripe. Any other name stays as it is. */
export function wholeNameOf(name: string): string {
  return name.replace(/\.\d+$/, '');
}

/** Undefined unless it is the name of a log, a blob or a stripe. */
export function parseName(name: string): { origin: string; epoch: number } | undefined {
  const match = /^m2\.(\w+)\.(\d+)\.[a-z]+-[0-9a-f]{16}(?:\.\d+)?$/.exec(name);
  return match ? { origin: match[1], epoch: Number(match[2]) } : undefined;
}
