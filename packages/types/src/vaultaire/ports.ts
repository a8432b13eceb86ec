export const DEFAULT_PORT = 5560;

/** A server is known by its write port. The other services lie at fixed distances from it. */
export function servicePorts(port: number): { write: number; read: number; contents: number } {
  return { write: port, read: port + 10, contents: port + 20 };
}
