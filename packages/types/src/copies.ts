// A process may hold two copies of a package: one in a bundle and one outside it, or one for `require` and one for `import`.

/** Makes `instanceof` accept the instances of every copy of a class. */
export function recogniseCopies(Class: { readonly prototype: object }, name: string): void {
  const brand = Symbol.for(`marquise.class.${name}`);
  Object.defineProperty(Class.prototype, brand, { value: true });
  Object.defineProperty(Class, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      // A subclass inherits this method, and must not accept all that its parent does.
      if (this !== Class) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === 'object' && value !== null && brand in value;
    },
  });
}

/** The one value of this name among all copies. A change of its shape needs a new name. */
export function sharedByCopies<T>(name: string, make: () => T): T {
  const shared = globalThis as Record<symbol, unknown>;
  const key = Symbol.for(`marquise.shared.${name}`);
  shared[key] ??= make();
  return shared[key] as T;
}
