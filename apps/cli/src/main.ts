import { messageOf } from '@marquise/types/internal';
import { CommanderError } from 'commander';
import { UsageError } from './errors.js';
import { say } from './output.js';
import { program } from './program.js';

try {
  await program().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has printed it already.
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    say(`marquise: ${messageOf(error)}`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
