import { readdirSync, readFileSync } from 'node:fs';
import { programOrSkip } from '@marquise/testkit';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/index.js';
import { follow } from './guide.js';

const UNIT = '/etc/systemd/system/marquise.service';

test("the production guide's unit serves, reloads, and is backed up and restored", async (context) => {
  for (const program of ['systemd-analyze', 'kill', 'openssl']) programOrSkip(program, context);
  const [backups, spool] = [tempFolder(), tempFolder()];
  const guide = await follow('production', context, {
    '/etc/marquise': tempFolder(),
    '/var/lib/marquise': tempFolder(),
    '/var/backups/marquise': backups,
    '/var/spool/shop': spool,
    '$(date +%F)': '2026-09-21',
    'sudo systemctl': '# systemctl',
    'sudo -u marquise ': '',
    'sudo ': '',
  });

  await guide.run('--read');
  await guide.run('openssl req');
  const path = guide.save(UNIT);
  // A misspelt setting is only a warning, and warnings about this machine's own units are not ours.
  expect(await guide.shell(`systemd-analyze verify '${path}' 2>&1`)).not.toContain('marquise.service');
  const unit = readFileSync(path, 'utf8').replaceAll('\\\n', ' ');
  const setting = (name) => new RegExp(`^${name}=(.*)`, 'm').exec(unit)[1];
  const startService = () => guide.launch(setting('ExecStart'), 'ready');
  const service = await startService();

  expect(await guide.run('marquise tell')).toMatch(/ 42 +metric=answer/);
  expect(await guide.run('/health')).toMatch(/"status":"pass".*^marquise_damaged_files 0$/ms);
  await guide.shell(`MAINPID=${service.pid}; ${setting('ExecReload')}`);
  await service.printed('Reloaded');

  guide.save('app.mjs');
  const readAll = 'MARQUISE_TOKEN=$(cat admin.token) marquise read';
  // On a busy machine a run can miss the deadline of `close`, and leave its point to the next.
  await expect
    .poll(() => guide.shell(`MARQUISE_TOKEN=$(cat web01.token) node app.mjs; ${readAll}`))
    .toContain('metric=starts');
  expect(readdirSync(spool)).toHaveLength(1);

  await guide.run('marquise backup');
  expect((await service.kill('SIGTERM')).status).toBe(0);
  await guide.run('marquise restore');
  await startService();
  expect(await guide.shell(readAll)).toMatch(/ 42 +metric=answer\n.* 1 +metric=starts/);
  guide.expectAllUsedExcept('useradd', 'systemctl enable', 'Dockerfile', 'docker build');
});

test("the production guide's container command serves a client with the token that it made", async (context) => {
  const guide = await follow('production', context, { '/data': tempFolder() });
  const [, keygen] = /--rm .* marquise (marquise keygen .*)/.exec(guide.block('docker build'));
  const command = JSON.parse(/^CMD (.*)/m.exec(guide.block('# Dockerfile'))[1]);

  await guide.shell(`export MARQUISE_TOKEN=$(${keygen})`);
  await guide.launch(`${command.join(' ')} --port ${guide.port}`, 'ready');
  const write = `curl -s -w '%{http_code}' -u "any:$MARQUISE_TOKEN" '${guide.httpUrl}/write?db=shop' -d 'answer value=42'`;
  expect(await guide.shell(write)).toBe('204');
});
