import { resolve } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import { defaultSpoolFolder, spoolPath } from './layout.js';
import { Spool } from './spool.js';

/** Undefined if the user wants no spool, or the default folder cannot be used. A folder that the user named must work. */
export function openSpool(
  destination: string,
  defaultFolder: string | undefined,
  settings: Settings,
  ledger: Ledger,
): Spool | undefined {
  const { spool: named, origin } = settings;
  if (named === false) return undefined;
  try {
    if (settings.foreignSpool) return new Spool(settings.foreignSpool, undefined, settings, ledger);
    const label = { destination, origin };
    const folder = resolve(named ?? defaultFolder ?? defaultSpoolFolder());
    return new Spool(spoolPath(folder, label), label, settings, ledger);
  } catch (cause) {
    if (named === undefined) {
      ledger.spoolError(
        'There is no spool, so unsent points wait in memory and a crash loses them. Set the "spool" option to a writable folder.',
        cause,
      );
      return undefined;
    }
    if (cause instanceof MarquiseError) throw cause;
    throw new MarquiseError(
      'SPOOL_ERROR',
      `Cannot keep a spool in ${resolve(named)}: ${messageOf(cause)}. Name a writable folder.`,
      { cause },
    );
  }
}
