import { Command } from 'commander';
import { exportCommand } from './export.js';
import { inspectCommand, verifyCommand } from './inspect.js';
import { rescueCommand } from './rescue.js';

export function tsmCommand(): Command {
  return new Command('tsm')
    .description("read, check and rescue InfluxDB's files, without a server")
    .addCommand(inspectCommand())
    .addCommand(verifyCommand())
    .addCommand(exportCommand())
    .addCommand(rescueCommand())
    .addHelpText(
      'after',
      `
They never change their input. They read on past damage, and then exit with status 1.

Examples:
  marquise tsm verify /var/lib/influxdb
  marquise tsm export ./backup --database telegraf > telegraf.lp
  marquise tsm rescue /var/lib/influxdb --out ./rescued`,
    );
}
