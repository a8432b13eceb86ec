// A server's folder with a load in it.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Running, type Start, writeLines } from '../side-by-side/servers.js';
import { folderBytes } from '../side-by-side/usage.js';
import type { Load } from './loads.js';

const BODY_CHARACTERS = 1_000_000;

/** Fills the folder, unless an earlier run has. Returns the bytes that the load took. */
export async function store(start: Start, folder: string, load: Load): Promise<number> {
  const receipt = `${folder}.bytes`;
  if (existsSync(receipt) && existsSync(folder)) return Number(readFileSync(receipt, 'utf8'));
  for (const path of [receipt, folder]) rmSync(path, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const server = await start(folder);
  try {
    await sendLines(server, load.lines());
    await server.settle();
    await server.merge?.();
  } finally {
    await server.stop();
  }
  const bytes = folderBytes(folder) - (server.cacheFolder ? folderBytes(join(folder, server.cacheFolder)) : 0);
  writeFileSync(receipt, String(bytes));
  return bytes;
}

export async function sendLines(server: Running, lines: Iterable<string>): Promise<void> {
  let body = '';
  for (const line of lines) {
    body += `${line}\n`;
    if (body.length < BODY_CHARACTERS) continue;
    await writeLines(server, body);
    body = '';
  }
  if (body) await writeLines(server, body);
}
