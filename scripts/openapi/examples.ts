// The requests that the OpenAPI document shows as examples, and a service to send them to.

import type { FastifyInstance } from 'fastify';
import { createCodec, type Options, writePages } from '../../server/codec/index.js';
import { buildApp } from '../../server/http/app.js';
import type { Example } from '../../server/http/openapi/document.js';
import { readSettings } from '../../server/http/settings.js';
import type { RequestScope } from '../../server/http/work/index.js';

type Question = Omit<Example, 'response'>;
type Request = Example['request'];

const KEY = 'example-key';
const JSON_TYPE = 'application/json';
const TEXT_TYPE = 'text/plain';

const PLAIN = { n: 16, p: '1/2' };
const WITH_PARITY = { n: 32, p: '1/4', correct: 2 };
const SECTORS = { n: 16, p: '1/2', scheme: 'rc-antipodal', framing: 'sectors', sector: 6 } as const;

/** A service with one API key, which `ask` sends. Close it after use. */
export function buildExampleApp(): Promise<FastifyInstance> {
  return buildApp(readSettings({ LOG_LEVEL: 'silent', WORKERS: '1', API_KEYS: KEY }));
}

/** Sends an example's request, with the service in the example's state. */
export async function ask(app: FastifyInstance, question: Question): Promise<Example['response']> {
  const { method, path, query, headers, body } = question.request;
  app.traffic.ready = question.state !== 'stopping';
  const scopes = question.state === 'full' ? fill(app) : [];
  const response = await app.inject({
    method,
    url: path,
    query: query as Record<string, string>,
    headers: { authorization: `Bearer ${KEY}`, ...headers },
    payload: typeof body === 'object' ? JSON.stringify(body) : body,
  });
  for (const scope of scopes) scope.close();

  const [type = ''] = String(response.headers['content-type']).split(';');
  const status = response.statusCode;
  if (type.endsWith('json')) return { status, type, body: response.json() };
  // Most metrics differ from run to run, so the example shows two of those that do not.
  const shown = path === '/metrics' ? response.body.match(/^.*_in_flight_.*\n/gm)?.join('') : null;
  return { status, type, body: shown ?? response.body };
}

/** Admits requests until the service has no room for another. */
function fill({ work }: FastifyInstance): RequestScope[] {
  const scopes: RequestScope[] = [];
  try {
    for (;;) scopes.push(work.admitPlan());
  } catch {
    return scopes;
  }
}

/** Every example: for each route, a success in each readable form, and each of its refusals. */
export async function listQuestions(): Promise<Question[]> {
  const hello = await pagesOf(PLAIN, 'hello');
  const flipped = await pagesOf(WITH_PARITY, 'hello', flipOneCell);
  const halfErased = await pagesOf(SECTORS, 'hello world!', (pages) => pages.fill(0, 32));
  const successes = [
    ...inEachForm('The text "hello"', '/encode', PLAIN, {
      [JSON_TYPE]: { data: btoa('hello') },
      [TEXT_TYPE]: 'hello',
    }),
    ...inEachForm('The pages of "hello"', '/decode', PLAIN, hello),
    ...inEachForm('The pages of "hello"', '/verify', PLAIN, hello),
    ...inEachForm('A page with one flipped cell', '/repair', WITH_PARITY, flipped),
    ...inEachForm('Two sectors, of which the second is erased', '/salvage', SECTORS, halfErased),
    get('A square page with parity', '/plan', { n: 64, p: '1/4', ber: '1e-3' }),
    get('Every scheme', '/schemes'),
    get('A live service', '/healthz'),
    get('A ready service', '/readyz'),
    get('Two of the metrics', '/metrics'),
  ];
  const firstOfEachRoute = successes.filter(({ request }, index) => {
    return request.path !== successes[index - 1]?.request.path;
  });
  return [...successes, ...firstOfEachRoute.flatMap(({ request }) => refusalsOf(request))];
}

/** The pages of `text` after `damage`, as a body of each readable type. */
async function pagesOf(options: Options, text: string, damage?: (pages: Uint8Array) => unknown) {
  const codec = await createCodec(options);
  const { pages, pageCount } = codec.encodeDetailed(Buffer.from(text));
  damage?.(pages);
  const spell = async (format: 'text' | 'csv' | 'tsv') => {
    return Buffer.from(await writePages(format, pages, codec.n)).toString();
  };
  return {
    [JSON_TYPE]: { scheme: codec.scheme, pageCount, pages: Buffer.from(pages).toString('base64') },
    [TEXT_TYPE]: await spell('text'),
    'text/csv': await spell('csv'),
    'text/tab-separated-values': await spell('tsv'),
  };
}

function flipOneCell(pages: Uint8Array): void {
  (pages[0] as number) ^= 0x80;
}

function get(summary: string, path: string, query: Request['query'] = {}): Question {
  return { summary, request: { method: 'GET', path, query, headers: {} } };
}

/** Sends each body, and asks for the answer in the same type where the route documents that. */
function inEachForm(summary: string, path: string, query: Request['query'], bodies: object) {
  return Object.entries(bodies).map(([type, body]: [string, unknown]): Question => {
    const isAnswered = path === '/repair' || (type === TEXT_TYPE && path !== '/verify');
    const headers = { 'content-type': type, accept: isAnswered ? type : JSON_TYPE };
    return { summary, request: { method: 'POST', path, query, headers, body } };
  });
}

/** The ways to spoil a request that succeeds, as far as they apply to its route. */
function refusalsOf(request: Request): Question[] {
  const { method, path, query } = request;
  const spoil = (summary: string, changes: Partial<Request>, state?: Question['state']) => {
    const headers = { ...request.headers, ...changes.headers };
    return { summary, request: { ...request, ...changes, headers }, state };
  };
  const hasQuery = Object.keys(query).length > 0;
  const hasBody = method === 'POST';
  const needsCode = hasBody && path !== '/verify';
  const erased = { pages: btoa('\0'.repeat(Number(query.n) ** 2 / 8)) };
  return [
    hasQuery && spoil('A page that is too small', { query: { ...query, n: 1 } }),
    hasQuery && spoil('A wrong API key', { headers: { authorization: 'Bearer wrong' } }),
    hasQuery && spoil('The service is full', {}, 'full'),
    (hasQuery || path === '/schemes') &&
      spoil('Accept: text/html', { headers: { accept: 'text/html' } }),
    hasBody && spoil('An empty JSON object', { body: {} }),
    hasBody && spoil('A body of 100 MB', { headers: { 'content-length': '100000000' } }),
    hasBody && spoil('A compressed body', { headers: { 'content-encoding': 'gzip' } }),
    needsCode && spoil('More parity than fits', { query: { ...query, correct: 512 } }),
    needsCode && path !== '/encode' && spoil('An erased page', { body: erased }),
    path === '/readyz' && spoil('The service is shutting down', {}, 'stopping'),
  ].filter((question) => question !== false);
}
