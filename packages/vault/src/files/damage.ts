import { Address, MarquiseError, type Origin, type TimeRange } from '@marquise/types';

/** A damaged place in a file, and what it has cost. Where a bound is left out, the loss may lie anywhere. */
export interface Damage {
  readonly path: string;
  readonly offset: number;
  readonly problem: string;
  readonly lost: 'nothing' | 'points' | 'tags';
  readonly origin?: Origin;
  /** Both ends are included. */
  readonly addresses?: readonly [first: Address, last: Address];
  readonly range?: TimeRange;
}

export const LOST_TAGS = 'The series named there keep their points, and are listed again once a client announces them';

export function describeDamage({ path, offset, problem }: Damage): string {
  return `${path} is damaged at byte ${offset}: ${problem}.`;
}

/** What a reader is told. */
export function errorOf(damage: Damage): MarquiseError {
  return new MarquiseError(
    'DAMAGED_FILE',
    `${describeDamage(damage)} \`marquise verify\` says what is lost and what to do.`,
  );
}

export function coversAddress({ addresses }: Damage, address: bigint): boolean {
  return !addresses || (addresses[0] <= address && address <= addresses[1]);
}

export function encodeDamage(list: readonly Damage[]): Uint8Array {
  return Buffer.from(JSON.stringify(list, (_, value) => (typeof value === 'bigint' ? String(value) : value)));
}

export function decodeDamage(bytes: Buffer): Damage[] {
  return JSON.parse(bytes.toString(), (key, value) => {
    if (key === 'addresses') return value.map((address: string) => Address.of(BigInt(address)));
    return key === 'from' || key === 'to' ? BigInt(value) : value;
  });
}
