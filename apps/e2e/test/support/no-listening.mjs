// For `--import`: takes both ways to listen from a process, which are Node's own sockets and ZeroMQ's addon.
import { Server } from 'node:net';

function refuse() {
  process.stderr.write('This process may not listen.\n');
  process.exit(70);
}

const { dlopen } = process;
process.dlopen = (module, path, ...rest) => (path.includes('zeromq') ? refuse() : dlopen(module, path, ...rest));
Server.prototype.listen = refuse;
