// `npm run bench -- NAME [arguments]` runs one file of benchmarks/, and with no name all of them.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

interface Benchmark {
  readonly description: string;
  run(args: string[]): Promise<void>;
}

const names = readdirSync(new URL('benchmarks', import.meta.url))
  .filter((file) => file.endsWith('.js'))
  .map((file) => file.slice(0, -'.js'.length));
const [chosen, ...args] = process.argv.slice(2);

if (chosen !== undefined && !names.includes(chosen)) {
  console.error(`There is no benchmark "${chosen}". Choose one of: ${names.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} x ${cpus()[0]?.model}`);
for (const name of chosen === undefined ? names : [chosen]) {
  const benchmark: Benchmark = await import(`./benchmarks/${name}.js`);
  console.log(`\n${name}: ${benchmark.description}`);
  await benchmark.run(args);
}
