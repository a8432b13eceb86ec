import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { SerialQueue } from '../src/internal.js';

test('tasks run one at a time and in order, and a failure reaches only its own caller', async () => {
  const queue = new SerialQueue();
  const ended: string[] = [];
  const slow = queue.run(() => sleep(5).then(() => ended.push('slow')));
  const failed = expect(queue.run(() => Promise.reject(new Error('No.')))).rejects.toThrow('No.');
  const quick = queue.run(() => ended.push('quick'));

  await queue.idle();
  expect(ended).toEqual(['slow', 'quick']);
  expect([await slow, await quick]).toEqual([1, 2]);
  await failed;
});

test('a queue whose last task failed becomes idle all the same', async () => {
  const queue = new SerialQueue();
  await expect(queue.run(() => Promise.reject(new Error('No.')))).rejects.toThrow('No.');
  await expect(queue.idle()).resolves.toBeUndefined();
});
