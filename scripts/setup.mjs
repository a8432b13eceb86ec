// Takes a fresh clone, with only Node and npm, to an installed workspace. Nothing is installed globally.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root, workspaceFolders } from './workspace.mjs';

// The outer npm exports its settings, and these would redirect or silence the inner installs.
const LEAKED_SETTING =
  /^npm_config_(global|location|prefix|local_prefix|force|omit|include|install_links|dry_run|allow_scripts|loglevel)$/i;

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !LEAKED_SETTING.test(name) && name.toUpperCase() !== 'PATH'),
);
env.PATH = [join(root, '.tools/node_modules/.bin'), join(root, 'node_modules/.bin'), process.env.PATH].join(delimiter);
env.TURBO_TELEMETRY_DISABLED = '1';

/** Runs a tool, by default at the root, and returns its exit status. A failure is reported. */
function attempt(tool, args, options) {
  const result = spawnSync(tool, args, {
    cwd: root,
    env,
    stdio: 'inherit',
    shell: process.platform === 'win32',
    ...options,
  });
  if (result.status === 0) return 0;
  process.stderr.write(`${result.stdout ?? ''}${result.stderr ?? ''}`);
  console.error(`\n"${tool} ${args.join(' ')}" failed${result.error ? `: ${result.error.message}` : ''}`);
  return result.status ?? 1;
}

/** Runs a tool, and ends this process if it fails. */
export function run(tool, args, options) {
  const status = attempt(tool, args, options);
  if (status !== 0) process.exit(status);
}

/** Runs a tool, and returns what it printed. Throws if it fails. */
export function outputOf(tool, args, options) {
  const shell = process.platform === 'win32';
  return execFileSync(tool, args, { cwd: root, env, shell, encoding: 'utf8', stdio: 'pipe', ...options }).trim();
}

/** Set-up talks on stderr, so that stdout stays the program's. */
const TO_STDERR = { stdio: ['ignore', 2, 2] };

const readIfPresent = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : undefined);

export function install() {
  const pnpm = JSON.parse(readIfPresent('package.json')).packageManager;
  const installed = JSON.parse(readIfPresent('.tools/node_modules/pnpm/package.json') ?? '{}');
  if (`pnpm@${installed.version}` !== pnpm) {
    run(
      'npm',
      ['install', '--prefix=.tools', '--no-save', '--no-package-lock', '--no-audit', '--ignore-scripts', pnpm],
      TO_STDERR,
    );
  }

  const inputs = [
    'pnpm-lock.yaml',
    'pnpm-workspace.yaml',
    ...['.', ...workspaceFolders()].map((folder) => `${folder}/package.json`),
  ];
  const stamp = createHash('sha256').update(inputs.map(readIfPresent).join('\0')).digest('hex');
  if (readIfPresent('node_modules/.stamp') === stamp) return;
  run(
    'pnpm',
    ['install', '--frozen-lockfile', '--ignore-scripts', '--prod=false', '--config.confirmModulesPurge=false'],
    TO_STDERR,
  );
  writeFileSync(join(root, 'node_modules/.stamp'), stamp);
}

/** Compiles every package, or those that turbo's flags pick, which is also the type check. Silent unless it fails. */
export function tryBuild(flags = []) {
  return (
    attempt('turbo', ['run', 'build', '--output-logs=errors-only', ...flags], { stdio: ['ignore', 'pipe', 'pipe'] }) ===
    0
  );
}

export function build() {
  if (!tryBuild()) process.exit(1);
}
