import { compilePattern } from '@marquise/columns/internal';
import { messageOf } from '@marquise/types/internal';
import type { Evaluation } from '../engine/evaluation.js';
import type { Grid, Tracks } from '../engine/track.js';
import { TrackSet } from '../engine/track-set.js';
import { failure, PromqlError } from '../errors.js';
import { labelOf, NAME, withLabel } from '../labels.js';
import type { Labels } from '../storage.js';
import type { Call, StringLiteral } from '../syntax/ast.js';

/** The new value of the label, or undefined to leave the series as it is. */
type Rewrite = (labels: Labels) => string | undefined;

/** Nested calls can multiply a value's length, which no limit on samples would notice. */
const MAX_VALUE_LENGTH = 65_536;

/** `label_replace` and `label_join`. */
export async function* relabel(run: Evaluation, { name, args }: Call, grid: Grid): Tracks {
  const [target, ...rest] = args.slice(1).map((arg) => (arg as StringLiteral).value);
  if (target === '') throw failure(`${name} got an invalid label name "". Name the label that it is to set`);
  const rewrite = name === 'label_join' ? joining(rest) : await replacing(rest);
  const results = new TrackSet(run);
  for await (const track of run.vector(args[0], grid)) {
    const value = rewrite(track.labels);
    if (value !== undefined) {
      run.holdSamples(value.length >> 3);
      track.labels = withLabel(track.labels, target, value);
      if (target === NAME) track.dropsName = false;
    }
    results.add(track);
    if (run.isDue) await run.pause();
  }
  yield* results.handOver();
}

function joining([separator, ...sources]: string[]): Rewrite {
  if (sources.includes(''))
    throw failure('label_join got an invalid label name "". Name each label that it is to join');
  return (labels) => concat(sources.flatMap((source, i) => [i > 0 ? separator : '', labelOf(labels, source)]));
}

async function replacing([template, source, regex]: string[]): Promise<Rewrite> {
  await compilePattern(regex).catch((error) => {
    throw failure(`in label_replace, ${messageOf(error).replace(/\.$/, '')}`);
  });
  const { RE2JS } = await import('re2js');
  const pattern = RE2JS.compile(regex, RE2JS.DOTALL);
  const named = pattern.namedGroups();
  // Text and references take turns: `$1`, `${1}`, `$name`, `${name}`, and `$$` for a dollar sign.
  const parts = template.split(/\$(\$|\w+|\{\w+\})/).map((part, i) => {
    if (i % 2 === 0 || part === '$') return part;
    const name = part.replace(/[{}]/g, '');
    const group = /^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : Object.hasOwn(named, name) ? named[name] : Infinity;
    return group <= pattern.groupCount() ? group : '';
  });
  return (labels) => {
    const matcher = pattern.matcher(labelOf(labels, source));
    if (!matcher.matches()) return undefined;
    return concat(parts.map((part) => (typeof part === 'string' ? part : (matcher.group(part) ?? ''))));
  };
}

function concat(parts: string[]): string {
  if (parts.reduce((length, part) => length + part.length, 0) <= MAX_VALUE_LENGTH) return parts.join('');
  const message = `The query makes a label of over ${MAX_VALUE_LENGTH} characters. Put fewer values into it.`;
  throw new PromqlError('QUERY_TOO_LARGE', message);
}
