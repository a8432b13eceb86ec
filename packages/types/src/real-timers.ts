// Test runners fake the global timers. Under those, delivery would stand still, and `runAllTimers` would never end.

type Timers = Pick<typeof globalThis, 'setTimeout' | 'clearTimeout' | 'setImmediate' | 'clearImmediate'>;

// Browsers and Node before 20.16 have only the globals.
const source: Timers = globalThis.process?.getBuiltinModule?.('node:timers') ?? globalThis;

export const { setTimeout, clearTimeout, setImmediate, clearImmediate } = source;

/** As `queueMicrotask`, which is faked too. */
export function soon(callback: () => void): void {
  void Promise.resolve().then(callback);
}
