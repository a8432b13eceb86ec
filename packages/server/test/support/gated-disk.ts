import { nodeDisk } from '@marquise/wal';

/** The real disk, whose fsyncs can be counted and held back. */
export function gatedDisk() {
  const gate = { syncs: 0, opened: Promise.resolve(), open() {} };
  gate.shut = () => {
    gate.syncs = 0;
    gate.opened = new Promise((resolve) => {
      gate.open = resolve;
    });
  };
  const overriding = (target, overrides) =>
    new Proxy(target, { get: (_, name) => overrides[name] ?? target[name]?.bind(target) });
  const open = (...args) => {
    const file = nodeDisk.open(...args);
    const sync = async () => {
      gate.syncs++;
      await gate.opened;
      await file.sync();
    };
    return overriding(file, { sync });
  };
  return { gate, disk: overriding(nodeDisk, { open }) };
}
