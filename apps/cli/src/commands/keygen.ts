import { existsSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { readText } from '@marquise/client/internal';
import { Command, Option } from 'commander';
import { parseNames } from '../arguments.js';
import { UsageError } from '../errors.js';
import { readServerKeys, serverKeyPath, showKeyFile } from '../key-files.js';
import { say, writeOut } from '../output.js';

interface Flags {
  readonly access: string;
  readonly read?: string[];
  readonly write?: string[];
  readonly out?: string;
  readonly token?: boolean;
}

export function keygenCommand(): Command {
  return new Command('keygen')
    .description('create a key or token for a client, and record what it may read and write')
    .argument('<name>', "the client's name in the server's log")
    .requiredOption('--access <file>', 'the access file, which is created if missing, with server.key beside it')
    .option('--read <a,b>', 'origins that the client may read, or "*" for all', parseNames)
    .option('--write <a,b>', 'origins that the client may write, or "*" for all', parseNames)
    .option('--out <file>', 'the key file to write, for tcp:// (default: NAME.key)')
    .addOption(
      new Option('--token', 'print a token for HTTP and the web page, instead of writing a key').conflicts('out'),
    )
    .addHelpText(
      'after',
      `
Examples:
  marquise keygen web01 --access access.json --write SHOP
  marquise keygen dashboard --access access.json --read "*" --token
  marquise serve --data ./metrics --access access.json --host 0.0.0.0
  MARQUISE_KEY_FILE=web01.key marquise tell 42 metric=answer --origin SHOP`,
    )
    .action(keygen);
}

async function keygen(name: string, { access: path, read, write, token, out = `${name}.key` }: Flags): Promise<void> {
  if (!read && !write) throw new UsageError('Say what the client may do, with --read, --write or both.');
  if (!/^\w[\w.@-]{0,63}$/.test(name))
    throw new UsageError('A name is up to 64 letters, digits and . _ @ -, as in web01.');
  const missing = [dirname(path), dirname(out)].find((folder) => !existsSync(folder));
  if (missing !== undefined) throw new Error(`There is no folder ${missing}. Create it first.`);
  const [{ Access, newKeyPair }, { nodeDisk, writeFileAtomically }] = await Promise.all([
    import('@marquise/server'),
    import('@marquise/wal/log'),
  ]);
  const { clients } = existsSync(path) ? Access.parse(readText(path), path) : new Access([]);
  if (clients.some((client) => client.name === name)) {
    throw new Error(
      `${path} already has a client "${name}". Choose another name, or remove its line from the file first.`,
    );
  }
  const keyPath = serverKeyPath(path);
  if (!existsSync(keyPath)) createPrivate(keyPath, showKeyFile(newKeyPair()));
  const grant = (credential: { key: string } | { tokenSha256: string }): Promise<void> =>
    writeFileAtomically(
      nodeDisk,
      path,
      Buffer.from(String(new Access([...clients, { name, ...credential, read, write }]))),
    );

  if (token) {
    const { token: secret, tokenSha256 } = Access.newToken();
    await grant({ tokenSha256 });
    await writeOut(`${secret}\n`);
    say(
      `Added ${name} to ${path}, which stores only a hash, so the token cannot be shown again. Use it as MARQUISE_TOKEN.`,
    );
  } else {
    const pair = newKeyPair();
    createPrivate(out, showKeyFile({ ...pair, serverKey: readServerKeys(keyPath).publicKey }));
    await grant({ key: pair.publicKey });
    say(`Added ${name} to ${path}. Move ${out} to the client, and set MARQUISE_KEY_FILE to its path.`);
  }
  say('If the server is running, send it SIGHUP to reload the access file.');
}

function createPrivate(path: string, text: string): void {
  if (existsSync(path)) throw new Error(`${path} exists, and a key is never overwritten. Choose another with --out.`);
  writeFileSync(path, text, { flag: 'wx', mode: 0o600, flush: true });
}
