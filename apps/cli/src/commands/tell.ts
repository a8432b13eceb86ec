import type { Marquise } from '@marquise/client';
import { failureOf, KINDS, type Kind, type Value, valueToPayload } from '@marquise/types';
import { describeValue, isBase64 } from '@marquise/types/internal';
import { Command, Option, type ParseOptionsResult } from 'commander';
import { parseTags, parseTime, TIME_HELP } from '../arguments.js';
import { awaitDelivery } from '../await-delivery.js';
import { type ClientFlags, openClient, withClientFlags } from '../client.js';
import { asUsage, UsageError } from '../errors.js';
import { say } from '../output.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const NEGATIVE_VALUE = /^-(\d|\.\d|Infinity$)/;

interface Flags extends ClientFlags {
  readonly time?: bigint;
  readonly kind?: Kind;
  readonly spool?: string;
}

class TellCommand extends Command {
  /** Commander knows that `-5` is no flag, but not that `-5i` is none. */
  override parseOptions(args: string[]): ParseOptionsResult {
    const { operands, unknown } = super.parseOptions(args);
    while (unknown.length > 0 && (NEGATIVE_VALUE.test(unknown[0]) || !unknown[0].startsWith('-')))
      operands.push(unknown.shift() as string);
    return { operands, unknown };
  }
}

export function tellCommand(): Command {
  return withClientFlags(new TellCommand('tell'))
    .description('send one point')
    .usage('[VALUE] [key=value…] [options]')
    .argument('[words...]')
    .option('--time <time>', 'the timestamp of the point (default: now)', parseTime)
    .addOption(new Option('--kind <kind>', 'the type of the value; give binary as base64').choices(KINDS))
    .option('--spool <folder>', 'where to queue the point if the server is unreachable')
    .addHelpText(
      'after',
      `
42 is a float. 42i, or a whole number beyond 2^53, is an int. Any other value is text.
Without a value, the point adds 1 to a counter. Text that contains "=" needs --kind text.
${TIME_HELP}

Examples:
  marquise tell 42 metric=answer
  marquise tell "deployed v2" metric=events --time -5m
  marquise tell metric=logins`,
    )
    .action(tell);
}

async function tell(words: string[], flags: Flags): Promise<void> {
  const hasValue = words.length > 0 && (!words[0].includes('=') || flags.kind === 'text' || flags.kind === 'binary');
  if (!hasValue && (flags.kind ?? 'counter') !== 'counter')
    throw new UsageError(`--kind ${flags.kind} needs a value before the tags.`);
  const kind = flags.kind ?? (hasValue ? guessKind(words[0]) : 'counter');
  const value = hasValue ? parseValue(kind, words[0]) : 1;
  const late = hasValue ? undefined : words.find((word) => guessKind(word) !== 'text');
  if (late !== undefined) throw new UsageError(`The value comes before the tags: marquise tell ${late} key=value…`);
  const tags = parseTags(words.slice(hasValue ? 1 : 0));
  asUsage(() => valueToPayload(kind, value));

  const client = await openClient(flags, { spool: flags.spool });
  try {
    asUsage(() => client.series(tags, { kind }).tell(value, flags.time));
    if (words.length === 0)
      say('note: No value or tags were given, so this adds 1 to a counter with no tags. See "marquise tell --help".');
    await deliverOrSpool(client, flags);
  } finally {
    await client.close({ timeoutMs: client.stats().pending > 0 ? 100 : 30_000 });
  }
}

async function deliverOrSpool(client: Marquise, flags: ClientFlags): Promise<void> {
  const obstacle = await awaitDelivery(client, flags);
  if (!obstacle) {
    const { rejected, lastError } = client.stats();
    if (rejected > 0)
      throw new Error(`${lastError?.message} "marquise spool status --rejected" shows the rejected points.`);
    return;
  }
  if (client.spool === undefined) return;
  await client.sync();
  say(
    `${obstacle.message}\nThe point is safe in the spool ${client.spool}. The next "marquise tell" sends it, or you can run "marquise spool drain" on that folder.`,
  );
  // An absent server is no failure, since calling again would repeat the point. A refusal needs someone's attention.
  if (failureOf(obstacle) === 'forbidden') process.exitCode = 1;
}

function guessKind(text: string): Kind {
  if (
    /^[+-]?\d+i$/.test(text) ||
    (/^[+-]?\d+$/.test(text) && (BigInt(text) > 2n ** 53n || BigInt(text) < -(2n ** 53n)))
  )
    return 'int';
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? 'float' : 'text';
}

function parseValue(kind: Kind, text: string): Value {
  if (kind === 'text') return text;
  if (kind === 'float' && ((DECIMAL.test(text) && Number.isFinite(Number(text))) || /^(NaN|[+-]?Infinity)$/.test(text)))
    return Number(text);
  if ((kind === 'int' || kind === 'uint') && /^[+-]?\d+[iu]?$/.test(text)) return BigInt(text.replace(/[iu]$/, ''));
  if (kind === 'counter' && /^\d+$/.test(text)) return Number(text);
  if (kind === 'bool' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (kind === 'binary' && isBase64(text)) return Buffer.from(text, 'base64');
  const example = { float: '41.5', int: '-42', uint: '42', counter: '3', bool: 'true', binary: 'AP8= (base64)' }[kind];
  throw new UsageError(`${describeValue(text)} is not a value of kind ${kind}. Write one such as ${example}.`);
}
