import { expect, test } from 'vitest';
import { LimitError, TransportError } from '../src/index.js';
import { refusalOf } from '../src/internal.js';

const coded = (code) => Object.assign(new Error(code), { code });

test.each([
  ['a value past its limit', new LimitError('valueBytes', 'Too large.'), 'never-acceptable'],
  ['the limit on origins', new LimitError('origins', 'Too many.'), 'forbidden'],
  ['an unknown origin', coded('UNKNOWN_ORIGIN'), 'forbidden'],
  ['a refusal', new TransportError('too-large', 'Send less.'), 'too-large'],
  ['a failing disk', coded('EIO'), undefined],
])('%s gives the failure that tells a client what to do', (_, error, failure) => {
  expect(refusalOf(error)?.failure).toBe(failure);
});

test('a refusal names the points at fault', () => {
  expect(refusalOf(new LimitError('valueBytes', 'Too large.', [2]))?.refused).toEqual([2]);
});

test('another error is forbidden only where the caller puts it down to set-up', () => {
  expect(refusalOf(coded('EACCES'))).toBeUndefined();
  expect(refusalOf(coded('EACCES'), ['EACCES'])?.failure).toBe('forbidden');
});
