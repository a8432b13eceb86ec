// `growth`: each kind of input at a usual size, at ten times that, and at a hundred times, sent to a fresh server.
import { compare, type Figures } from '../side-by-side/rounds.js';
import { inTemporaryFolder, startMarquise, writeLines } from '../side-by-side/servers.js';
import { watchChild } from '../side-by-side/usage.js';

export const description = 'whether the cost of a byte stays level as requests, values and tags grow';

const TOTAL_BYTES = 100e6;

const repeat = (count: number, part: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => part(index)).join('');

/** The usual size, and one body of some size. */
const INPUTS: Record<string, [usual: number, body: (size: number, round: number) => string]> = {
  'lines in a body': [
    5000,
    (size, round) => repeat(size, (at) => `cpu,host=host${at % 1000} value=${at % 977} ${round * size + at}\n`),
  ],
  'bytes in a value': [100_000, (size, round) => `log value="${'some text '.repeat(size / 10)}" ${round}\n`],
  'tags in a series': [
    9,
    (size, round) =>
      repeat(
        45_000 / size,
        (at) => `cpu${repeat(size, (tag) => `,tag${tag}=${at % 50}`)} value=1 ${round * 45_000 + at}\n`,
      ),
  ],
};

export function run(): Promise<void> {
  const contenders = Object.entries(INPUTS).flatMap(([name, [usual, body]]) =>
    [usual, 10 * usual, 100 * usual].map((size) => ({
      name: `${size} ${name}`,
      run: () => measure((round) => body(size, round)),
    })),
  );
  return compare(contenders, 1);
}

function measure(body: (round: number) => string): Promise<Figures> {
  return inTemporaryFolder(async (folder) => {
    const server = await startMarquise(folder);
    const usage = watchChild(server.pid);
    let bytes = 0;
    for (let round = 0; bytes < TOTAL_BYTES; round++) {
      const text = body(round);
      await writeLines(server, text);
      bytes += text.length;
    }
    await server.stop();
    const { cpuSeconds, peakMegabytes } = usage();
    return { 'server CPU, ns a byte': (cpuSeconds * 1e9) / bytes, 'peak memory, MB': peakMegabytes };
  });
}
