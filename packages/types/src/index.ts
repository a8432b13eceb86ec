export { type Clock, systemClock } from './clock.js';
export type { Column, ColumnType, ColumnValues, PayloadColumn, TimeRange } from './column.js';
export { codeOf, MarquiseError, messageOf, rangeError, typeError, WireError } from './errors.js';
export { type Logger, silentLogger } from './logger.js';
