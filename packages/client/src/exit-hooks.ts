// One pair of process listeners serves every open client. There are no signal handlers: those are the host's.

export interface ExitAware {
  /** The program has run out of work. Starting some keeps it going. */
  beforeExit(): void;
  /** The process ends when this returns. */
  exit(): void;
}

const watchers = new Set<ExitAware>();

function onBeforeExit(): void {
  for (const watcher of watchers) watcher.beforeExit();
}

function onExit(): void {
  for (const watcher of watchers) watcher.exit();
}

/** Returns the way to stop watching. */
export function watchExit(watcher: ExitAware): () => void {
  if (watchers.size === 0) process.on('beforeExit', onBeforeExit).on('exit', onExit);
  watchers.add(watcher);
  return () => {
    if (watchers.delete(watcher) && watchers.size === 0) process.off('beforeExit', onBeforeExit).off('exit', onExit);
  };
}
