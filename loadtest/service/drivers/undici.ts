import { Client } from 'undici';
import { faultOf, type Load, type Run, summarise } from './load.js';

export async function withUndici(load: Load): Promise<Run> {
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
  return summarise(latencies);
}
