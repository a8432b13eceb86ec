import { MarquiseError } from '@marquise/types';

/** A segment that a later release wrote. Nothing reads, cuts or removes it. */
export class NewerFormatError extends MarquiseError<'NEWER_FORMAT'> {
  override readonly name = 'NewerFormatError';

  constructor(
    readonly path: string,
    readonly version: number,
  ) {
    super(
      'NEWER_FORMAT',
      `${path} has format version ${version}, which this release cannot read. It is untouched: upgrade Marquise.`,
    );
  }
}

export function closedError(directory: string): MarquiseError<'WAL_CLOSED'> {
  return new MarquiseError('WAL_CLOSED', `The log in ${directory} is closed. Open it again to write to it.`);
}
