export type { DiskCall, DiskOperation } from './device.js';
export { seededRandom } from './random.js';
export { SimulatedClock } from './simulated-clock.js';
export { type FaultOptions, SimulatedDisk, type SimulatedDiskOptions } from './simulated-disk.js';
export type { Mount } from './simulated-mount.js';
