// The root's npm scripts. Each does all of its own set-up.
import { basename, join } from 'node:path';
import { assemble, undoGlobalLink } from './all-in-one.mjs';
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

const tasks = {
  build,
  start: () => launch('demo-collector/bin/demo-collector.js'),
  marquise: () => launch('cli/bin/marquise.js'),
  bench: () => launch('bench/bin/bench.js'),
  format: () => run('biome', ['check', '--write', ...args]),
  changeset: () => run('changeset', args),
  prepare() {
    undoGlobalLink();
    build();
    assemble();
  },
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
  watch() {
    const folder = workspaceFolders().find((each) => each === args[0] || basename(each) === args[0]);
    run('vitest', ['watch', ...args.slice(folder ? 1 : 0)], { cwd: join(root, folder ?? '.') });
  },
};

// pnpm runs `prepare` after each of its installs, and only npm's is an install from git.
if (task === 'prepare' && process.env.npm_config_user_agent?.startsWith('pnpm')) process.exit();
install();
await tasks[task]();
