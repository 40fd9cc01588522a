import { readFileSync } from 'node:fs';
import Schema from 'typebox/schema';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ask, buildExampleApp } from '../../scripts/openapi/examples.js';
import { SCHEME_IDS } from '../../server/codec/model/schemes.js';
import { type Example, EXAMPLES_FILE } from '../../server/http/openapi/document.js';
import { useService } from './fixture.js';

const { app, get, post } = useService();

type Content = Record<string, { schema: object; example?: unknown; examples?: Examples }>;
type Examples = Record<string, { value: unknown }>;
interface Operation {
  parameters?: { name: string; example?: unknown }[];
  requestBody?: { content: Content };
  responses: Record<string, { content: Content }>;
}

const document = JSON.parse(
  readFileSync(new URL('../../openapi/openapi.json', import.meta.url), 'utf8'),
);
const paths: Record<string, Record<string, Operation>> = document.paths;

function samplesOf(content: Content): [type: string, body: string][] {
  return Object.entries(content).flatMap(([type, { examples = {} }]) =>
    Object.values(examples).map(({ value }): [string, string] => {
      return [type, type.endsWith('json') ? JSON.stringify(value) : String(value)];
    }),
  );
}

/** Asserts that the document lists this status and type, and allows this body with no extras. */
function expectDocumented(operation: Operation, response: Awaited<ReturnType<typeof get>>) {
  const [type] = String(response.headers['content-type']).split(';');
  const { schema } = operation.responses[response.statusCode].content[type];
  const closed = JSON.parse(
    JSON.stringify({ ...schema, components: document.components }),
    (_, v) => (v?.properties ? { ...v, additionalProperties: false } : v),
  );
  const body = type.endsWith('json') ? response.json() : response.body;
  expect(Schema.Errors(closed, body)[1]).toEqual([]);
}

describe('the OpenAPI document', () => {
  it('is current; if not, run `npm run openapi`', async () => {
    expect((await get('/openapi.json')).json()).toEqual(document);
    expect(document.components.schemas.SchemeId.enum).toEqual(SCHEME_IDS);
  });

  it.each(Object.keys(paths))('shows for %s what its examples return', async (path) => {
    const [operation] = Object.values(paths[path]);
    const given = (operation.parameters ?? []).filter(({ example }) => example !== undefined);
    const url = `${path}?${given.map(({ name, example }) => `${name}=${example}`).join('&')}`;
    const bodies = operation.requestBody ? samplesOf(operation.requestBody.content) : [[]];
    if (operation.requestBody) expect(bodies[0][0]).toBe('application/json');
    const answers = samplesOf(operation.responses[200].content);
    expect(answers).not.toEqual([]);
    for (const [type, body] of bodies) {
      for (const [accept, answer] of answers) {
        const headers = { 'content-type': type, accept };
        const response = await (type ? post(url, body, headers) : get(url, { accept }));
        expectDocumented(operation, response);
        if (path === '/metrics') expect(response.body).toContain(answer.split('\n')[0]);
        else expect(response.body).toBe(answer);
      }
    }
  });

  it('shows for every error what a recorded request returns', async () => {
    const recorded: Example[] = JSON.parse(readFileSync(EXAMPLES_FILE, 'utf8'));
    const service = await buildExampleApp();
    onTestFinished(() => service.close());
    const answers = [];
    for (const example of recorded.filter(({ response }) => response.status !== 200)) {
      answers.push({ path: example.request.path, ...(await ask(service, example)) });
    }

    for (const [path, methods] of Object.entries(paths)) {
      const { responses } = Object.values(methods)[0];
      for (const status of Object.keys(responses)
        .map(Number)
        .filter((each) => each !== 200)) {
        const shown = samplesOf(responses[status].content);
        expect(shown, `${path} ${status}`).not.toEqual([]);
        for (const [type, body] of shown) {
          expect(answers).toContainEqual({ path, status, type, body: JSON.parse(body) });
        }
      }
    }
  });

  it('describes problems, violations, warnings and every kind of plan', async () => {
    const ones = new Uint8Array(512).fill(255);
    const sectors = 'n=64&p=1/4&correct=2&scheme=rc-fill&framing=sectors';
    const { rawPayload: pages } = await post('/encode?n=64&p=1/4');
    const withTail = Buffer.concat([pages, pages]);
    expectDocumented(paths['/decode'].post, await post('/decode?n=64&p=1/4', withTail));
    expectDocumented(paths['/decode'].post, await post(`/decode?${sectors}`, ones));
    expectDocumented(paths['/verify'].post, await post('/verify?n=64&p=1/4'));
    expectDocumented(paths['/plan'].get, await get(`/plan?${sectors}`));
    expectDocumented(paths['/plan'].get, await get('/plan?n=48&p=0.3333333333333333'));
    expectDocumented(
      paths['/plan'].get,
      await get('/plan?rows=16&columns=32&p=1/4&framing=blocks'),
    );
    expectDocumented(paths['/decode'].post, await post('/decode?n=64&p=1/4', ones));
    expectDocumented(paths['/encode'].post, await post('/encode?n=1'));
    expectDocumented(paths['/verify'].post, await post('/verify?n=64&transitions=3', ones));
    expectDocumented(paths['/plan'].get, await get('/plan?n=16&m=4&p=1/4'));
    expectDocumented(paths['/plan'].get, await get('/plan?n=3&epsilon=0&scheme=rc-flip'));
  });
});

describe('behind a proxy that strips a prefix', () => {
  const BASE = 'http://proxy.test/tools/grid';
  const inside = (link: string, page: string) => {
    const { href } = new URL(link, BASE + page);
    expect(href.slice(0, BASE.length + 1)).toBe(`${BASE}/`);
    return href.slice(BASE.length);
  };

  it.each(['/', '/docs', '/docs/', '/docs/?a=b'])('%s finds all that it links to', async (page) => {
    const { body, headers } = await get(page);
    expect(headers['content-security-policy']).toContain("default-src 'self'");
    expect(body.match(/<meta name="viewport"/g)).toHaveLength(1);
    const links = [...body.matchAll(/(?:href|src)="([^"#]+)"/g)].map(([, link]) => link);
    expect(links.length).toBeGreaterThan(2);
    for (const link of links) expect((await get(inside(link, page))).statusCode, link).toBe(200);
  });

  it.each(['/openapi.json', '/docs/json'])('%s points at the service', async (page) => {
    expect(inside((await get(page)).json().servers[0].url, page)).toBe('/');
  });
});

it('serves the playground by type, and not again while it is unchanged', async () => {
  const { headers } = await get('/playground/worker.js');
  expect(headers['content-type']).toContain('text/javascript');
  expect(headers['content-security-policy']).toContain("'wasm-unsafe-eval'");
  const again = await get('/playground/worker.js', { 'if-none-match': String(headers.etag) });
  expect(again.statusCode).toBe(304);
  expect((await app().inject('/playground/..%2fhttp/main.js')).statusCode).toBe(404);
});
