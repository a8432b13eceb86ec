// Prometheus's own suite. MARQUISE_PROMQLTEST names a copy of its folder promql/promqltest/testdata. Beside that folder
// lies promqltest-cases.json, which marks the cases that need a native histogram, an experimental function or a flag.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { judge } from './support/judge.js';
import { casesOf } from './support/script.js';

const FOLDER = process.env.MARQUISE_PROMQLTEST;

if (FOLDER) {
  const marks = JSON.parse(readFileSync(join(FOLDER, '../promqltest-cases.json'), 'utf8'));
  const plain = marks.filter((mark) => !mark.nativeHistograms && !mark.experimentalFunction && !mark.featureFlag);
  const cases = [...new Set(plain.map(({ file }) => file))].flatMap((file) =>
    casesOf(readFileSync(join(FOLDER, file), 'utf8'))
      .filter(({ line }) => plain.some((mark) => mark.file === file && mark.line === line))
      .map((each) => [`${file}:${each.line}`, each]),
  );
  test('every plain case is found', () => expect(cases).toHaveLength(plain.length));
  test.each(cases)('%s', (_, each) => judge(each));
}

test.each([
  ['a wrong value', 'eval instant at 0 a\n a 2'],
  ['a wrong label', 'eval instant at 0 a\n b 1'],
  ['a missing series', 'eval instant at 0 a'],
  ['a missing step', 'eval range from 0 to 1m step 1m a\n a 1 _'],
  ['a missing failure', 'eval instant at 0 a\n expect fail'],
  ['a missing warning', 'eval instant at 0 a\n expect warn\n a 1'],
])('the runner notices %s', async (_, script) => {
  await expect(judge(casesOf(`load 1m\n a 1 1\n${script}`)[0])).rejects.toThrow();
});
