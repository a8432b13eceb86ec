import { DEFAULT_DATA_LIMITS } from '@marquise/types';
import { expect, test } from 'vitest';
import { Announced } from '../src/announced.js';

test('every series that an origin takes is announced only once, and memory is bounded past that', () => {
  const { seriesPerOrigin } = DEFAULT_DATA_LIMITS;
  const announced = new Announced();
  const connection = {};
  const addresses = () => announced.over(connection, 'SHOP');
  for (let series = 0; series < seriesPerOrigin; series++) addresses().set(2 * series, 0, true);
  expect(addresses().size).toBe(seriesPerOrigin);

  addresses().set(0, 1, true);
  expect(addresses().size).toBe(0);
});
