import { Address, type Origin, type Source, type Tags } from '@marquise/types';
import type { Vault } from './vault.js';

/** The sources whose tags include `match`, and every address that holds their points. */
export async function findSeriesToDelete(
  vault: Vault,
  origin: Origin,
  match: Tags,
): Promise<{ sources: Source[]; addresses: Address[] }> {
  const listed = new Set<Address>();
  for await (const { address } of vault.sources(origin)) listed.add(address);
  const sources: Source[] = [];
  for await (const source of vault.sources(origin, match)) sources.push(source);
  // An old collector's dict also stands for the extended address beside it, unless that has its own.
  const implied = sources
    .filter(({ isForeign }) => isForeign)
    .map(({ address }) => Address.extended(address))
    .filter((address) => !listed.has(address));
  return { sources, addresses: [...sources.map(({ address }) => address), ...implied] };
}
