// Vitest's global set-up. Tests and their child processes load packages from `dist`, so it is built before each run.
import { tryBuild } from './setup.mjs';
import { folderAt, readManifest } from './workspace.mjs';

export default function setup(project) {
  // Under `turbo run test` the build is done, and a second one would rewrite files that other packages' tests are reading.
  if (process.env.TURBO_HASH) return;
  const { root, watch } = project.config;
  const filter = folderAt(root) ? [`--filter=${readManifest(root).name}...`] : [];
  if (!watch) {
    if (!tryBuild(filter)) throw new Error('The build failed, so no test was run.');
    return;
  }
  // Code with a type error is still emitted, and its tests are worth seeing in the middle of a change.
  const rebuild = () => void tryBuild([...filter, '--continue=always']);
  rebuild();
  project.onTestsRerun(rebuild);
}
