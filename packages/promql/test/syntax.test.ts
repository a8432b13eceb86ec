import { expect, test } from 'vitest';
import { memoryStorage, parse, parseDuration, parseSelector, query } from '../src/index.js';

const run = (text) => query(memoryStorage([]), text, 0);

test.each([
  ['-1 ^ 2', -1],
  ['2 ^ 3 ^ 2', 512],
  ['2 ^ -1 * 4', 2],
  ['10 - 4 - 3 % 2', 5],
  ['1 + 1 == BOOL 2', 1],
  ['0x1F + 1_000 + 2. + .5e1', 1038],
  ['0x1e+1', 31],
  ['1h30m # a comment\n + 500ms', 5400.5],
  ['1 ^ NaN', 1],
  [String.raw`'\x41\303\251\u00e9\n\''`, "Aéé\n'"],
  ['`a\\.b`', 'a\\.b'],
])('%s is %s', async (text, value) => expect(await run(text)).toMatchObject({ value }));

// The mark shows where the error must point.
test.each([
  ['sum(a▸', 'expected "," or ")", but the query ends'],
  ['a ▸b', 'expected an operator'],
  ['a{b=▸"c}', 'no closing "'],
  ['a{b=▸c}', 'a value in quotes'],
  ['a{b=~"▸\\d"}', 'Double the backslash'],
  ['1 + ▸a{b=~"("}', 'regular expression'],
  ['▸{a=""}', 'a selector needs a name'],
  ['▸{a=~"b*"}', 'a selector needs a name'],
  ['▸a{"b"}', 'named again'],
  ['rate(▸a)', 'rate needs a range vector here, not an instant vector. Add a range'],
  ['▸clamp(a, 1)', 'takes 3 arguments'],
  ['▸constructor(a)', 'no function named constructor'],
  ['▸limitk(1, a)', 'limitk is experimental'],
  ['▸histogram_count(a)', 'histogram_count is for native histograms'],
  ['a + ▸fill(0) b', 'fill is experimental'],
  ['rate(a[1m] ▸anchored)', 'experimental'],
  ['1 ▸> 2', 'needs bool'],
  ['a and ▸1', 'Wrap it in vector()'],
  ['a ▸or on (b) group_left c', 'Remove group_left'],
  ['(a)▸[5m]', 'add a colon'],
  ['sum(a) ▸offset 1m', 'right after a selector'],
  ['a offset 1m ▸offset 2m', 'twice'],
  ['a[▸5m - 5m]', 'at least 1ms'],
  ['a[▸1m / 0]', 'division by zero'],
  ['▸a[step()]', 'at least 1ms'],
  ['a[▸1s1m]', 'nor a duration'],
  ['a @ ▸1e30', 'out of range'],
])('%s is refused', async (marked, problem) => {
  const position = marked.indexOf('▸');
  const error = await run(marked.replace('▸', '')).catch((error) => error);
  expect(error).toMatchObject({ code: 'BAD_QUERY', position, message: expect.stringContaining(problem) });
  expect(error.message).toContain(`column ${position + 1}:`);
});

test('an error in a query of several lines names the line', () => {
  expect(() => parse('a +\n  )')).toThrow('line 2, column 3');
});

test.each(['(', '-', 'abs(', 'a+', 'a^'])('a long run of %s is refused before the stack ends', (part) => {
  expect(() => parse(`${part.repeat(20_000)}a`)).toThrow('levels deep');
  expect(() =>
    parse(
      `a[${part
        .replace(/[a-z]+\(/, '(')
        .replace('a', 'step()')
        .repeat(9000)}1]`,
    ),
  ).toThrow('levels deep');
});

test('a selector may quote any name, and use keywords as names', () => {
  expect(parseSelector('{"a.b", "c d"!~`e`, on="",}')).toEqual([
    { name: '__name__', op: '=', value: 'a.b' },
    { name: 'c d', op: '!~', value: 'e' },
    { name: 'on', op: '=', value: '' },
  ]);
  expect(parse('sum + offset:a')).toMatchObject({ left: { kind: 'selector' }, right: { kind: 'selector' } });
  expect(() => parseSelector('a[5m]')).toThrow('the end of the selector');
});

test('a duration has units, or is seconds', () => {
  expect(['1d1ms', '0.5', '15'].map(parseDuration)).toEqual([86_400_001, 500, 15_000]);
  for (const text of ['', '1.5m', '-1s', '999y']) expect(() => parseDuration(text)).toThrow(JSON.stringify(text));
});
