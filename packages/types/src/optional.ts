// Packages that may be absent, or unfit for the runtime.
import { codeOf, MarquiseError, messageOf } from './errors.js';

/** `import` and `require` have different codes for it. */
export function isMissingPackage(error: unknown): boolean {
  return codeOf(error) === 'ERR_MODULE_NOT_FOUND' || codeOf(error) === 'MODULE_NOT_FOUND';
}

/** The remedy for a missing package of ours, given its full name. */
export function howToInstall(packageName: string): string {
  const command = `npm run pack -- ${packageName.replace('@marquise/', '')}`;
  return `In a clone of Marquise, run "${command}", and then run the npm install command that it prints in your project.`;
}

/** Calls `load`, unless zeromq's addon would kill this runtime. Throws NO_ZEROMQ. */
export async function loadZeromq<T>(load: () => Promise<T>): Promise<T> {
  const { bun, deno } = process.versions;
  if (bun || deno) {
    const problem = `tcp:// needs the zeromq package, which does not run on ${bun ? 'Bun' : 'Deno'}`;
    throw new MarquiseError('NO_ZEROMQ', `${problem}. Use http://, or run this on Node.`);
  }
  try {
    return await load();
  } catch (cause) {
    const problem = isMissingPackage(cause)
      ? 'is not installed. Run: npm install zeromq'
      : `did not load: ${messageOf(cause).split('\n')[0]}. Keep it out of any bundle, and run: npm install zeromq`;
    throw new MarquiseError('NO_ZEROMQ', `tcp:// needs the zeromq package, which ${problem}`, { cause });
  }
}
