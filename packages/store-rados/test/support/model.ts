// What a read may give, judged only by when calls began and ended. A call that failed, or whose server died, never
// ends: it may take effect at any later time, or not at all.
export class Model {
  readonly #writes = new Map();
  readonly #deletes = [];
  #tick = 0;

  constructor(readonly keep) {}

  /** Each of these returns the function to call when the call has succeeded. */
  write(address, points) {
    const call = this.#begin();
    const cells = this.#writes.get(address) ?? this.#writes.set(address, new Map()).get(address);
    for (const [time, value] of points) cells.set(time, [...(cells.get(time) ?? []), { call, value }]);
    return () => this.#end(call);
  }

  /** Retention may leave points, so it is not `isSure`. */
  delete(covers, isSure) {
    const call = this.#begin();
    this.#deletes.push({ call, covers, isSure });
    return () => this.#end(call);
  }

  /** Its function takes the points, and throws if they cannot be right. */
  read(address, { from, to }) {
    const call = this.#begin();
    return (points) => {
      this.#end(call);
      const found = new Map(points);
      if (points.some(([time], at) => time < from || time > to || (at > 0 && time <= points[at - 1][0]))) {
        throw new Error(`Address ${address} has points that repeat, are out of order or are out of range.`);
      }
      const cells = this.#writes.get(address) ?? new Map();
      for (const time of new Set([...cells.keys(), ...found.keys()])) {
        const deletes = this.#deletes.filter(({ covers }) => covers(address, time));
        if (time < from || time > to || this.#allows(found.get(time), cells.get(time) ?? [], deletes, call)) continue;
        const history = JSON.stringify({ read: call, writes: cells.get(time), deletes });
        throw new Error(`Address ${address} cannot have ${found.get(time)} at ${time}: ${history}`);
      }
    };
  }

  /** Whether a value is from a write that was acknowledged. */
  isAcknowledged(address, [time, value]) {
    return this.#writes
      .get(address)
      .get(time)
      .some((write) => write.value === value && Number.isFinite(write.call.end));
  }

  #allows(value, writes, deletes, read) {
    const precedes = (a, b) => a.end < b.start;
    const stands = ({ call }) =>
      precedes(call, read) && deletes.every((one) => precedes(one.call, call) || precedes(read, one.call));
    if (value === undefined) return !writes.some(stands);
    const write = writes.find((one) => one.value === value);
    if (!write || precedes(read, write.call)) return false;
    const isBetween = ({ call }) => precedes(write.call, call) && precedes(call, read);
    if (deletes.some((one) => one.isSure && isBetween(one))) return false;
    return !writes.some((other) =>
      this.keep === 'last' ? isBetween(other) : precedes(other.call, write.call) && stands(other),
    );
  }

  #begin() {
    return { start: ++this.#tick, end: Number.POSITIVE_INFINITY };
  }

  #end(call) {
    call.end = ++this.#tick;
  }
}
