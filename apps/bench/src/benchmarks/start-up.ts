// `start-up`: a whole process, from spawn to exit.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { compare } from '../side-by-side/rounds.js';
import { CLI } from '../side-by-side/servers.js';

export const description = 'the time to import a client, and to run marquise --help';

export function run(): Promise<void> {
  const cwd = fileURLToPath(new URL('.', import.meta.url));
  const time = (args: string[]): number => {
    const startMs = performance.now();
    execFileSync(process.execPath, args, { cwd });
    return performance.now() - startMs;
  };
  const evaluating = (code: string): string[] => ['--input-type=module', '--eval', code];
  const contender = (name: string, args: string[], isPeer = false) => ({
    name,
    isPeer,
    run: async () => ({ 'wall ms above bare Node': time(args) - time(evaluating('')) }),
  });
  const importing = (name: string, isPeer: boolean) =>
    contender(`import ${name}`, evaluating(`import '${name}'`), isPeer);
  return compare(
    [
      importing('@marquise/client', false),
      importing('@influxdata/influxdb-client', true),
      importing('@questdb/nodejs-client', true),
      contender('marquise --help', [CLI, '--help']),
    ],
    15,
  );
}
