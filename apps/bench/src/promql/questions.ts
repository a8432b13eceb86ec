// What `promql` asks of each load.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FROM_MS } from '../ingest/loads.js';
import { type PromqlQuestion, questionOf, type Steps } from './asks.js';

/**
 * The first window is full, and no sample lies on a window's edge. Prometheus 2 differs from Prometheus 3, which we
 * follow, in both cases.
 */
function stepsOver(hours: number, stepMs: number): Steps {
  return { startMs: FROM_MS + 602_000, endMs: FROM_MS + hours * 3_600_000, stepMs };
}

/** For six hours of the `agents` load, written as line protocol or as remote write. */
export const AGENTS_QUESTIONS: PromqlQuestion[] = Object.entries({
  'a rate summed by region': 'sum by (region) (rate(cpu_usage_user[5m]))',
  'the top five means': 'topk(5, avg_over_time(cpu_usage_user[5m]))',
  'a ratio of two metrics': 'cpu_usage_user / (cpu_usage_system + 1)',
  'a quantile over ten minutes': 'quantile_over_time(0.95, cpu_usage_user[10m])',
  'the peak of all ten metrics, by region': 'max by (region) ({__name__=~"cpu_.*"})',
}).map(([title, query]) => questionOf(title, [query], stepsOver(6, 60_000)));

const VARIABLES: Record<string, string> = { job: 'node', node: 'host0:9100', __rate_interval: '1m' };

const HOST_PANELS = [
  '1 - avg(rate(node_cpu_seconds_total{mode="idle",instance="$node"}[1m]))',
  'sum by (mode) (rate(node_cpu_seconds_total{instance="$node"}[1m])) / scalar(count(node_cpu_seconds_total{mode="idle",instance="$node"}))',
  'node_load1{instance="$node"}',
  'node_load15{instance="$node"}',
  '1 - node_memory_MemAvailable_bytes{instance="$node"} / node_memory_MemTotal_bytes{instance="$node"}',
  'node_memory_Cached_bytes{instance="$node"} + node_memory_Buffers_bytes{instance="$node"}',
  '1 - node_filesystem_avail_bytes{instance="$node",fstype!~"tmpfs|ramfs"} / node_filesystem_size_bytes{instance="$node"}',
  'rate(node_disk_read_bytes_total{instance="$node"}[1m])',
  'rate(node_disk_written_bytes_total{instance="$node"}[1m])',
  'rate(node_disk_io_time_seconds_total{instance="$node"}[1m])',
  '8 * rate(node_network_receive_bytes_total{instance="$node"}[1m])',
  '8 * rate(node_network_transmit_bytes_total{instance="$node"}[1m])',
  'irate(node_context_switches_total{instance="$node"}[1m])',
  'node_netstat_Tcp_CurrEstab{instance="$node"}',
  'node_filefd_allocated{instance="$node"}',
  'node_time_seconds{instance="$node"} - node_boot_time_seconds{instance="$node"}',
];

const FLEET_PANELS = [
  '1 - avg by (instance) (rate(node_cpu_seconds_total{mode="idle"}[5m]))',
  'sum by (mode) (rate(node_cpu_seconds_total[5m]))',
  'node_load1 / on (instance) count by (instance) (node_cpu_seconds_total{mode="idle"})',
  '1 - node_memory_MemAvailable_bytes / node_memory_MemTotal_bytes',
  'max by (instance) (1 - node_filesystem_avail_bytes / node_filesystem_size_bytes)',
  'sum by (instance) (rate(node_disk_read_bytes_total[5m]) + rate(node_disk_written_bytes_total[5m]))',
  'sum by (instance) (rate(node_network_receive_bytes_total[5m]))',
  'topk(3, max_over_time(node_procs_running[5m]))',
];

/** For three hours of node exporters. */
export function dashboardQuestions(): PromqlQuestion[] {
  const dashboards = { 'one host': HOST_PANELS, 'all hosts': FLEET_PANELS, ...borrowedDashboards() };
  return Object.entries(dashboards).map(([name, panels]) => {
    const filled = panels.map((panel) => panel.replace(/\$(\w+)/g, (text, variable) => VARIABLES[variable] ?? text));
    const expressions = [...new Set(filled)];
    return questionOf(`${name}, ${expressions.length} queries`, expressions, stepsOver(3, 15_000));
  });
}

/** `MARQUISE_DASHBOARDS` may name a folder of JSON files, each with its expressions as { queries: [{ expr }] }. */
function borrowedDashboards(): Record<string, string[]> {
  const folder = process.env.MARQUISE_DASHBOARDS;
  if (!folder) return {};
  const dashboards: Record<string, string[]> = {};
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.json'))) {
    const { queries = [] }: { queries?: { expr: string }[] } = JSON.parse(readFileSync(join(folder, name), 'utf8'));
    const panels = queries.map(({ expr }) => expr).filter((expr) => /\bnode_/.test(expr));
    if (panels.length > 0) dashboards[name] = panels;
  }
  return dashboards;
}
