/** For a failure that reaches someone by another way. */
export function ignore(): void {}

/** Like `Promise.all`, but nothing is still under way when it rejects. */
export async function allEnded(promises: readonly Promise<unknown>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(promises)) if (outcome.status === 'rejected') throw outcome.reason;
}
