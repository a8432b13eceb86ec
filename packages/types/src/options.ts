// A misspelt option earns a warning and no error, since programs that have one have always run.

const warned = new Set<string>();

type Covers<Options, Name> = [Exclude<keyof Options, Name>] extends [never]
  ? unknown
  : { missing: Exclude<keyof Options, Name> };

export type OptionCheck = (options: unknown, tolerated?: readonly string[] | 'all but near misses') => void;

/** `optionCheck<Options>()('Thing', [...names])` gives the check. The compiler sees to it that no name is missing. */
export function optionCheck<Options>() {
  return <const Name extends keyof Options & string>(
    owner: string,
    names: readonly Name[] & Covers<Options, Name>,
  ): OptionCheck =>
    (options, tolerated = []) => {
      const known: readonly string[] = names;
      for (const [name, value] of Object.entries(options ?? {})) {
        if (value === undefined || known.includes(name) || warned.has(`${owner} ${name}`)) continue;
        const nearest = nearestName(name, known);
        if (typeof tolerated === 'string' ? !nearest : tolerated.includes(name)) continue;
        warned.add(`${owner} ${name}`);
        const remedy = nearest ? `Did you mean "${nearest}"?` : `Its options are ${known.join(', ')}.`;
        process.emitWarning(
          `${owner} has no option ${JSON.stringify(name)}, and ignores it. ${remedy}`,
          'MarquiseWarning',
        );
      }
    };
}

/** A transport may be handed all of a client's options. */
export const CLIENT_OPTIONS = [
  ...['origin', 'tags', 'batchPeriodMs', 'spool', 'maxSpoolBytes', 'maxMemoryBytes', 'whenFull', 'sendTimeoutMs'],
  ...['timePrecision', 'repeatedIncrements', 'curve', 'token', 'username', 'password', 'tls', 'gzip', 'tenant'],
  ...['disk', 'clock', 'random'],
];

/** A name that is a slip of the hand away, or that the word starts or ends with, or the reverse. */
function nearestName(word: string, names: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[_-]/g, '').slice(0, 100);
  const given = plain(word);
  const isPart = (a: string, b: string): boolean => a.length >= 3 && (b.startsWith(a) || b.endsWith(a));
  return names
    .map((name) => ({ name, text: plain(name), edits: editsBetween(given, plain(name)) }))
    .filter(({ text, edits }) => edits <= given.length / 3 || isPart(given, text) || isPart(text, given))
    .sort((a, b) => a.edits - b.edits)[0]?.name;
}

function editsBetween(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}
