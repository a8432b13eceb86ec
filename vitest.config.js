// The one configuration: at the root it runs every test, and inside a package that package's tests.
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { folderAt, root, withDependencies, workspaceFolders } from './scripts/workspace.mjs';

const folder = folderAt(process.cwd());
const sources = (folder ? withDependencies(folder) : workspaceFolders())
  .flatMap((each) => [join(root, each, 'src'), join(root, each, 'browser')])
  .map((path) => path.replaceAll('\\', '/'));

export default defineConfig({
  root: join(root, folder ?? '.'),
  // Vite sees only what a test imports itself, and not what it reaches through `dist` or a child process.
  plugins: [{ name: 'watch-sources', configureServer: ({ watcher }) => void watcher.add(sources) }],
  test: {
    include: folder ? ['test/**/*.test.ts'] : ['{packages,apps}/*/test/**/*.test.ts', 'scripts/*.test.mjs'],
    globalSetup: join(root, 'scripts/build-before-tests.mjs'),
    forceRerunTriggers: sources.map((source) => `${source}/**`),
    // Tests start real processes and wait for real disks. The limit catches a hang; it measures nothing.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    maxWorkers: 2,
    reporters: ['default', join(root, 'scripts/skip-reporter.mjs')],
    // A package's tests see the packages below it as users do: built, and loaded by Node itself.
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
    // For the programs that tests start.
    env: { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --enable-source-maps`.trim() },
  },
});
