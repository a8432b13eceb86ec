// One process of the soak: clients of every sort, against the test's own server. It prints `NAME COUNT` whenever the
// points 1 to COUNT of the series NAME have been acknowledged.
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Marquise } from '@marquise/client';
import { servicePorts } from '@marquise/types';
import { seededRandom } from '@marquise/wal/testing';
import { Dealer } from 'zeromq';

const [port, seed, count, seconds] = process.argv.slice(2).map(Number);
const ports = servicePorts(port);
const random = seededRandom(seed);
const below = (limit) => Math.floor(random() * limit);
const noise = () => Buffer.from(Array.from({ length: below(2000) }, () => below(256)));
const open = (number) => connect(number, '127.0.0.1').on('error', () => {});

function writer(url) {
  return async (name) => {
    const client = new Marquise(url, { origin: 'SOAK', spool: false }).on('retry', () => {});
    const series = client.series({ name });
    for (let told = 0; ; await sleep(below(500))) {
      for (const end = told + 50; told < end; ) series.tell(++told, BigInt(told));
      await client.flush({ timeoutMs: 120_000 });
      console.log(name, told);
    }
  };
}

async function slowReader() {
  const client = new Marquise(`tcp://127.0.0.1:${port}`, { origin: 'SOAK', spool: false });
  for (; ; await sleep(1000)) for await (const _ of client.readColumns()) await sleep(1000);
}

async function slowHttp() {
  for (;;) {
    const reader = open(ports.http).pause();
    reader.write('GET /api/query?origin=SOAK&format=csv HTTP/1.1\r\nHost: localhost\r\n\r\n');
    const dripper = open(ports.http);
    dripper.write('POST /write?db=SOAK HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n');
    for (let left = 20 + below(40); left > 0; left--, await sleep(1000)) dripper.write('never value=1\n');
    for (const socket of [reader, dripper]) socket.destroy();
  }
}

async function rubbish() {
  for (const all = Object.values(ports); ; await sleep(below(400))) {
    const raw = open(all[below(all.length)]).resume();
    raw.end(noise());
    const dealer = new Dealer({ linger: 0 });
    dealer.connect(`tcp://127.0.0.1:${[ports.write, ports.read, ports.contents][below(3)]}`);
    await dealer.send(below(2) ? ['JUNK', noise()] : Array.from({ length: 1 + below(4) }, noise));
    await sleep(200);
    raw.destroy();
    dealer.close();
  }
}

const [tcp, http] = [writer(`tcp://127.0.0.1:${port}`), writer(`http://127.0.0.1:${ports.http}`)];
const ROLES = [tcp, http, slowReader, rubbish, tcp, http, slowHttp, tcp, http, tcp];
for (let index = 0; index < count; index++) ROLES[index % ROLES.length](`${seed}.${index}`);
// In case the test dies first.
setTimeout(() => process.exit(), (seconds + 120) * 1000);
