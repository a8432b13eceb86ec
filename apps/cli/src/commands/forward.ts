import { Command } from 'commander';

export function forwardCommand(): Command {
  return new Command('forward');
}
