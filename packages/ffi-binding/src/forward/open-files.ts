import { readdirSync, readlinkSync } from 'node:fs';

/** The real paths that processes have open, as far as Linux lets this user see. Other systems show none. */
export function openPaths(): Set<string> {
  const paths = new Set<string>();
  for (const pid of orNothing(() => readdirSync('/proc')).filter((name) => /^\d+$/.test(name))) {
    for (const descriptor of orNothing(() => readdirSync(`/proc/${pid}/fd`))) {
      for (const path of orNothing(() => [readlinkSync(`/proc/${pid}/fd/${descriptor}`)])) paths.add(path);
    }
  }
  return paths;
}

/** Processes and their files come and go while they are listed. */
function orNothing(look: () => string[]): string[] {
  try {
    return look();
  } catch {
    return [];
  }
}
