export * from '../../../../packages/server/test/support/in-process.js';
