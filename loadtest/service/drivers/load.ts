/** One request, to be sent over and over. */
export interface Load {
  url: string;
  headers: Record<string, string>;
  body: Buffer;
  responseBytes: number;
  connections: number;
  seconds: number;
}

/** Latencies are in milliseconds. */
export interface Run {
  requests: number;
  p50: number;
  p99: number;
}

/** Rejects on an error or a wrong length. */
export type Driver = (load: Load) => Promise<Run>;

export function faultOf(load: Load, status: number, bytes: number): Error | undefined {
  if (status === 200 && bytes === load.responseBytes) return undefined;
  const expected = `200 with ${load.responseBytes}`;
  return new Error(`${load.url} answered ${status} with ${bytes} bytes, not ${expected}.`);
}

export function percentile(values: number[], share: number): number {
  return Float64Array.from(values).sort()[Math.ceil(share * values.length) - 1] ?? NaN;
}

export function summarise(latencies: number[]): Run {
  const [p50, p99] = [percentile(latencies, 0.5), percentile(latencies, 0.99)];
  return { requests: latencies.length, p50, p99 };
}
