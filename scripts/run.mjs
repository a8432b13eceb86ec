// The root's npm scripts. Each does all of its own set-up.
import { basename, join } from 'node:path';
import { assemble, undoGlobalLink } from './all-in-one.mjs';
import { pack } from './pack.mjs';
import { build, install, run } from './setup.mjs';
import { root, workspaceFolders } from './workspace.mjs';

const [task, ...args] = process.argv.slice(2);

/** Runs an app in this process, so that signals and the exit status are its own. */
async function launch(bin) {
  build();
  process.chdir(process.env.INIT_CWD ?? '.');
  process.argv.splice(2, 1);
  await import(`../apps/${bin}`);
}

function prepareInstall() {
  undoGlobalLink();
  build();
  assemble();
}

const tasks = {
  build,
  pack: () => pack(args),
  start: () => launch('demo-collector/bin/demo-collector.js'),
  marquise: () => launch('cli/bin/marquise.js'),
  bench: () => launch('bench/bin/bench.js'),
  format: () => run('biome', ['check', '--write', ...args]),
  changeset: () => run('changeset', args),
  prepare: prepareInstall,
  prepack: prepareInstall,
  test() {
    run('biome', ['check', '--error-on-warnings']);
    run('node', ['scripts/check-layers.mjs']);
    run('vitest', ['run', ...args]);
  },
  // One package at a time, since each runs two workers, and their servers take ports from the same bands.
  'test:cached'() {
    build();
    run('turbo', ['run', 'test', '--concurrency=1', '--continue', '--output-logs=new-only', ...args]);
  },
  'test:platforms'() {
    build();
    run('node', ['apps/e2e/test/platforms/run.js', ...args]);
  },
  watch() {
    const folder = workspaceFolders().find((each) => each === args[0] || basename(each) === args[0]);
    run('vitest', ['watch', ...args.slice(folder ? 1 : 0)], { cwd: join(root, folder ?? '.') });
  },
};

// For an install from git, npm runs `prepare`. pnpm runs that after every install of ours, and then `prepack` for one from git.
// npm also runs `prepack` before the script named `pack`, which has no use for it.
const isPnpm = process.env.npm_config_user_agent?.startsWith('pnpm');
if (task === (isPnpm ? 'prepare' : 'prepack')) process.exit();
if (task === 'start') console.error('Building Marquise. The first time takes about half a minute…');
install();
await tasks[task]();
