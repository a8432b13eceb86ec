import { MarquiseError } from '@marquise/types';

/** Stops an import. The message of `AMBIGUOUS_INPUT` names the option that resolves it. */
export class ImportError extends MarquiseError<'AMBIGUOUS_INPUT' | 'UNREADABLE_INPUT' | 'BAD_OPTION' | 'INCOMPLETE'> {
  override readonly name = 'ImportError';
}

/** Why one cell or record cannot be read. It is not an `Error`, because bad input can hold millions. */
export class ParseFailure {
  /** `column` is given if the fault is not in the cell that was being read. */
  constructor(
    readonly message: string,
    readonly column?: number,
  ) {}
}
