import { MarquiseError } from '@marquise/types';

export { NewerFormatError } from '@marquise/wal';

/** A file that is not what its format says. */
export class DamagedFileError extends MarquiseError<'DAMAGED_FILE'> {
  override readonly name = 'DamagedFileError';
  /** The storage key whose data is hit, as text, where that is known. */
  readonly key: string | undefined;

  constructor(
    readonly path: string,
    readonly offset: number,
    readonly problem: string,
    options?: ErrorOptions & { key?: string },
  ) {
    super(
      'DAMAGED_FILE',
      `${path} is damaged at byte ${offset}${options?.key === undefined ? '' : ` (${options.key})`}: ${problem}. ` +
        'Restore it from a backup, or save what is sound with `marquise tsm rescue`.',
      options,
    );
    this.key = options?.key;
  }
}
