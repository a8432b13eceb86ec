import { Command } from 'commander';

export function telemetryCommand(): Command {
  return new Command('telemetry');
}
