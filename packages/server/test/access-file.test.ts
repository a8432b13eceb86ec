import { expect, test } from 'vitest';
import { parseAccessFile, showAccessFile } from '../src/access/access-file.js';

const clients = ['a', 'b', 'c'].map((name) => ({ name, tokenSha256: name.repeat(64), write: ['SHOP'] }));

test.for(['\n', '\r\n'])("taking out any client's line revokes it, with the line end %j", (end) => {
  const lines = showAccessFile(clients).split('\n');
  for (const gone of clients) {
    const text = lines.filter((line) => !line.includes(`"${gone.name}"`)).join(end);
    expect(parseAccessFile(text, 'access.json')).toEqual(clients.filter((client) => client !== gone));
  }
});
