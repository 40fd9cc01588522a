import autocannon from 'autocannon';
import { faultOf, type Load, type Run, summarise } from './load.js';

export async function withAutocannon(load: Load): Promise<Run> {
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
  return summarise(latencies);
}
