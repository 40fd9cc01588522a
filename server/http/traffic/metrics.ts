import { collectDefaultMetrics, type Metric, Registry } from 'prom-client';
import type { Pool } from '../work/pool.js';
import { BUCKET_SECONDS, type Tally } from './tallies.js';
import type { Traffic } from './traffic.js';

interface Sample {
  value: number;
  labels?: object;
  metricName?: string;
}

const DURATION = 'request_duration_seconds';

/** The service's metrics, read when they are scraped, with those of Node and the process. */
export function createMetrics(traffic: Traffic, pool: Pool): Registry {
  const registry = new Registry();
  function define(type: string, shortName: string, help: string, read: () => Sample[]): void {
    const name = `evengrid_${shortName}`;
    const metric = { name, get: () => ({ name, type, help, values: read() }) };
    registry.registerMetric(metric as unknown as Metric);
  }
  const fromTallies = (read: (tally: Tally) => Sample[]) => () =>
    traffic.tallies.all().flatMap((tally) => {
      return read(tally).map((each) => ({ ...each, labels: { ...tally.labels, ...each.labels } }));
    });
  const counter = (name: string, help: string, read: (tally: Tally) => Sample[]) =>
    define('counter', `${name}_total`, help, fromTallies(read));
  const gauge = (name: string, help: string, read: () => number) =>
    define('gauge', name, help, () => [{ value: read() }]);

  counter('requests', 'Requests that have ended.', ({ statuses }) => by('status', statuses));
  counter('errors', 'Problems that were answered.', ({ codes }) => by('code', codes));
  counter('bytes', 'Bytes in the bodies of coding routes.', ({ bytesIn, bytesOut }) => {
    return by('direction', Object.entries({ in: bytesIn, out: bytesOut }));
  });
  counter('pages', 'Pages encoded, decoded or verified.', ({ pages }) => [{ value: pages }]);
  counter('retries', 'Seeds that failed while encoding.', ({ retries }) => [{ value: retries }]);
  define('histogram', DURATION, 'From the headers to the last byte.', fromTallies(histogramOf));
  gauge('in_flight_requests', 'Open requests.', () => traffic.openCount);
  gauge('in_flight_bytes', 'Memory that open requests claim.', () => traffic.budget.used);
  gauge('worker_jobs', 'Jobs that run on a worker or wait for one.', () => pool.jobs);
  gauge('worker_threads', 'Live worker threads.', () => pool.threads);
  collectDefaultMetrics({ register: registry });
  return registry;
}

function by(label: string, counts: Iterable<[unknown, number]>): Sample[] {
  return Array.from(counts, ([key, value]) => ({ value, labels: { [label]: key } }));
}

function histogramOf({ buckets, seconds }: Tally): Sample[] {
  const name = `evengrid_${DURATION}`;
  let count = 0;
  const cumulative = Array.from(buckets, (value, index) => {
    const labels = { le: BUCKET_SECONDS[index] ?? '+Inf' };
    return { metricName: `${name}_bucket`, labels, value: (count += value) };
  });
  const totals = [
    { metricName: `${name}_sum`, value: seconds },
    { metricName: `${name}_count`, value: count },
  ];
  return [...cumulative, ...totals];
}
