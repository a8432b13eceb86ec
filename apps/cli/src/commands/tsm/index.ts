import { Command } from 'commander';
import { exportCommand } from './export.js';
import { inspectCommand, verifyCommand } from './inspect.js';
import { rescueCommand } from './rescue.js';

export function tsmCommand(): Command {
  return new Command('tsm')
    .description("inspect, verify, export and rescue InfluxDB's TSM files, without a server")
    .addCommand(inspectCommand())
    .addCommand(verifyCommand())
    .addCommand(exportCommand())
    .addCommand(rescueCommand())
    .addHelpText(
      'after',
      `
These commands never change their input. If they find damage, they continue past it and exit with status 1.

Examples:
  marquise tsm verify /var/lib/influxdb
  marquise tsm export ./backup --database telegraf > telegraf.lp
  marquise tsm rescue /var/lib/influxdb --out ./rescued`,
    );
}
