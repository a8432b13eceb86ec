import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { credentialsFor, readTagWords } from '../src/internal.js';

const KEYS = { publicKey: 'a'.repeat(40), secretKey: 'b'.repeat(40), serverKey: 'c'.repeat(40) };

function credentialsWith(text) {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  if (text !== undefined) writeFileSync(join(folder, 'web.key'), text);
  vi.stubEnv('MARQUISE_KEY_FILE', join(folder, 'web.key'));
  return credentialsFor('tcp://127.0.0.1');
}

test('a key file is read, with or without a byte-order mark', () => {
  for (const mark of ['', '\ufeff']) expect(credentialsWith(mark + JSON.stringify(KEYS))).toEqual({ curve: KEYS });
});

test.for([
  [undefined, 'there is no such file'],
  [KEYS.secretKey, 'it is not JSON'],
  [JSON.stringify({ ...KEYS, serverKey: undefined }), 'it has no "serverKey"'],
  [JSON.stringify({ ...KEYS, version: 2 }), 'it is not of version 1'],
])('a bad key file is explained, and never quoted: %#', ([text, problem]) => {
  expect(() => credentialsWith(text)).toThrow(`Cannot read the keys in MARQUISE_KEY_FILE: ${problem}`);
  expect(() => credentialsWith(text)).not.toThrow(/bbbb|web\.key/);
});

test('the first = divides a tag, and each key comes once', () => {
  expect(readTagWords(['a=b=c', 'd=e'])).toEqual({ a: 'b=c', d: 'e' });
  for (const word of ['a', '=a']) expect(() => readTagWords([word])).toThrow('is not a tag');
  expect(() => readTagWords(['a=1', 'a=2'])).toThrow('given twice');
});
