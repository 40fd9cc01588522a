import autocannon from 'autocannon';
import { Client } from 'undici';

/** One request, to be sent over and over. */
export interface Load {
  url: string;
  headers: Record<string, string>;
  body: Buffer;
  responseBytes: number;
  connections: number;
  seconds: number;
}

/** autocannon reads responses as UTF-8, which on large ones makes it slower than any server. */
const MOST_AUTOCANNON_BYTES = 64 << 10;

/** Returns the latency of each request in milliseconds. Rejects on an error or a wrong length. */
export function drive(load: Load): Promise<number[]> {
  return load.body.length <= MOST_AUTOCANNON_BYTES ? withAutocannon(load) : withUndici(load);
}

function faultOf(load: Load, status: number, bytes: number): Error | undefined {
  if (status === 200 && bytes === load.responseBytes) return undefined;
  const expected = `200 with ${load.responseBytes}`;
  return new Error(`${load.url} answered ${status} with ${bytes} bytes, not ${expected}.`);
}

async function withAutocannon(load: Load): Promise<number[]> {
  const { url, headers, body, connections, seconds } = load;
  const latencies: number[] = [];
  let fault: Error | undefined;
  const { errors } = await autocannon({
    ...{ url, headers, body, connections, method: 'POST', duration: seconds, sampleInt: 100 },
    setupClient(client) {
      // A response ends only when its stated length has arrived, so that is its true length.
      let length = NaN;
      client.on('headers', (head) => {
        const fields = (head as unknown as { headers: string[] }).headers;
        length = Number(fields[fields.findIndex((name) => /^content-length$/i.test(name)) + 1]);
      });
      client.on('response', (status, _bytes, ms) => {
        fault ??= faultOf(load, status, length);
        latencies.push(ms);
      });
    },
  });
  if (fault) throw fault;
  if (errors) throw new Error(`${errors} requests to ${url} failed or timed out.`);
  return latencies;
}

async function withUndici(load: Load): Promise<number[]> {
  const { origin, pathname, search } = new URL(load.url);
  const request = {
    path: pathname + search,
    method: 'POST',
    headers: load.headers,
    body: load.body,
  };
  const latencies: number[] = [];
  const deadline = performance.now() + 1000 * load.seconds;
  const connection = async () => {
    const client = new Client(origin);
    try {
      for (let start; (start = performance.now()) < deadline;) {
        const { statusCode, body } = await client.request(request);
        let bytes = 0;
        await new Promise((resolve, reject) => {
          body.on('data', (chunk: Buffer) => (bytes += chunk.length));
          body.on('end', resolve).on('error', reject);
        });
        const fault = faultOf(load, statusCode, bytes);
        if (fault) throw fault;
        latencies.push(performance.now() - start);
      }
    } finally {
      await client.destroy();
    }
  };
  await Promise.all(Array.from({ length: load.connections }, connection));
  return latencies;
}
