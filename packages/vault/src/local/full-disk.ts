import { MarquiseError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';

/** For `catch`: puts a full disk into words, under the system's code. Any other failure passes as it is. */
export function explainFullDisk(directory: string, outcome: string): (error: unknown) => never {
  return (cause) => {
    const code = codeOf(cause);
    if (code !== 'ENOSPC' && code !== 'EDQUOT') throw cause;
    const problem = `The disk ${code === 'EDQUOT' ? 'quota for' : 'that holds'} ${directory} is full`;
    throw new MarquiseError(code, `${problem}. ${outcome}. Free some space, and try again.`, { cause });
  };
}
