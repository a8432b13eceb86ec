import { clientKeys } from '@marquise/client/internal';
import { msgTypeUOM, originFor, serviceEndpoints, TeleMsgType, TeleMsgUOM, TeleResp, TimeStamp } from '@marquise/types';
import { Command } from 'commander';
import { formatOption, parseCount } from '../arguments.js';
import { urlOption } from '../client.js';
import { asUsage } from '../errors.js';
import { printable, say, writeOut } from '../output.js';

interface Flags {
  readonly url: string;
  readonly origin?: string;
  readonly format: 'table' | 'jsonl';
  readonly count?: number;
}

export function telemetryCommand(): Command {
  return new Command('telemetry')
    .description("print a server's request counts and latencies every second")
    .addOption(urlOption("the server's tcp://HOST:PORT, with its write port"))
    .option('--origin <name>', 'show only this origin (default: all)')
    .option('--count <n>', 'exit after this many messages (default: run until Ctrl-C)', parseCount)
    .addOption(formatOption('table', 'jsonl'))
    .addHelpText(
      'after',
      `
Examples:
  marquise telemetry
  marquise telemetry --origin SHOP --format jsonl

An idle server sends nothing. With an access file, the key in MARQUISE_KEY_FILE must be granted --read "*".`,
    )
    .action(telemetry);
}

async function telemetry({ url, origin, format, count = Number.POSITIVE_INFINITY }: Flags): Promise<void> {
  const wanted = origin === undefined ? undefined : asUsage(() => originFor(origin));
  const endpoint = asUsage(() => serviceEndpoints(url).telemetry);
  const { TelemetrySubscriber } = await import('@marquise/transport-zmq');
  const subscriber = await TelemetrySubscriber.connect(url, { curve: clientKeys() });
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => subscriber.close());
  say(`Listening to ${endpoint}.`);
  let shown = 0;
  for await (const response of subscriber) {
    if (wanted !== undefined && response.message.origin !== wanted) continue;
    await writeOut(`${format === 'jsonl' ? toJson(response) : printable(TeleResp.show(response))}\n`);
    if (++shown >= count) return;
  }
}

function toJson({ time, agent, message: { origin, type, payload } }: TeleResp): string {
  return JSON.stringify({
    time: TimeStamp.show(time),
    agent,
    origin,
    type: TeleMsgType.show(type).trimEnd(),
    value: Number(payload),
    unit: TeleMsgUOM.show(msgTypeUOM(type)),
  });
}
