// The metrics that need nothing kept between samples.
import { readdirSync, readFileSync } from 'node:fs';
import { getHeapSpaceStatistics } from 'node:v8';
import type { Sampler } from '../sampling.js';

const START_SECONDS = Math.round(Date.now() / 1000 - process.uptime());

export const identity: Sampler = {
  async sample(put) {
    const [major, minor, patch] = process.versions.node.split('.');
    put('nodejs_version_info', 1, { version: process.version, major, minor, patch });
    put('process_start_time_seconds', START_SECONDS);
  },
};

export const cpu: Sampler = {
  async sample(put) {
    const { user, system } = process.cpuUsage();
    put('process_cpu_user_seconds_total', user / 1e6);
    put('process_cpu_system_seconds_total', system / 1e6);
    put('process_cpu_seconds_total', (user + system) / 1e6);
  },
};

export const heap: Sampler = {
  async sample(put) {
    const { rss, heapTotal, heapUsed, external } = process.memoryUsage();
    put('process_resident_memory_bytes', rss);
    put('nodejs_heap_size_total_bytes', heapTotal);
    put('nodejs_heap_size_used_bytes', heapUsed);
    put('nodejs_external_memory_bytes', external);
    for (const each of getHeapSpaceStatistics()) {
      const labels = { space: each.space_name.replace(/_space$/, '') };
      put('nodejs_heap_space_size_total_bytes', each.space_size, labels);
      put('nodejs_heap_space_size_used_bytes', each.space_used_size, labels);
      put('nodejs_heap_space_size_available_bytes', each.space_available_size, labels);
    }
  },
};

export const linux: Sampler = {
  async sample(put) {
    if (process.platform !== 'linux') return;
    const text = readFileSync('/proc/self/status', 'latin1') + readFileSync('/proc/self/limits', 'latin1');
    const putFound = (name: string, pattern: RegExp, unit: number): void => {
      const found = pattern.exec(text);
      if (found) put(name, unit * Number(found[1]));
    };
    putFound('process_virtual_memory_bytes', /^VmSize:\s+(\d+)/m, 1024);
    putFound('process_heap_bytes', /^VmData:\s+(\d+)/m, 1024);
    putFound('process_max_fds', /^Max open files\s+(\d+)/m, 1);
    // One of them is the listing's own.
    put('process_open_fds', readdirSync('/proc/self/fd').length - 1);
  },
};
