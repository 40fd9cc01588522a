// Serves the OpenAPI document and Swagger UI. The document is generated from the routes' schemas.
// Its examples are real requests and their answers, which `npm run openapi` has recorded.

import { readFile } from 'node:fs/promises';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { MODELS } from './models.js';

export const EXAMPLES_FILE = new URL('../../../openapi/examples.json', import.meta.url);
const MANIFEST_FILE = new URL('../../../package.json', import.meta.url);

/** A request, and what the service answered. A body in JSON is held parsed. */
export interface Example {
  summary: string;
  request: {
    method: 'GET' | 'POST';
    path: string;
    query: Record<string, string | number>;
    headers: Record<string, string>;
    body?: unknown;
  };
  /** The state that the service was in, if not its usual one. */
  state?: 'full' | 'stopping';
  response: { status: number; type: string; body: unknown };
}

const DESCRIPTION = `Turns bytes into pages of bits whose rows, columns or subarrays keep limits \
on their ones, and back.

Give \`n\`, or \`rows\` and \`columns\`; and exactly one of \`p\`, \`epsilon\`, \`weight\` and \
\`transitions\`. As bytes, each row of a page takes ⌈columns/8⌉ bytes, with its leftmost cell in the \
highest bit.

For a medium that flips cells, add \`ber\`. The pages then hold parity, and still keep their limits. \
Without it, one flipped cell can garble its whole page.`;

const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
  "base-uri 'none'; object-src 'none'; frame-ancestors 'self'";

/** The only server is the one that shows the page, and Swagger UI would list it as "..". */
const THEME = '.swagger-ui .servers, .swagger-ui .servers-title { display: none; }';
const VIEWPORT = '<meta name="viewport" content="width=device-width, initial-scale=1">';

/**
 * `/openapi.json` and `/docs`, for the routes that are added later. Every URL in them is relative,
 * so they work under any prefix that a proxy strips.
 */
export async function documentation(app: FastifyInstance): Promise<void> {
  const { version, license } = await readJson<{ version: string; license: string }>(MANIFEST_FILE);
  const examples = await readJson<Example[]>(EXAMPLES_FILE);

  for (const [$id, model] of Object.entries(MODELS)) app.addSchema({ $id, ...model });
  await app.register(swagger, {
    refResolver: { buildLocalReference: ({ $id }) => $id as string },
    convertConstToEnum: false,
    transform: ({ schema, url }) => ({ schema: { ...schema, body: schema?.takes }, url }),
    transformObject(generated) {
      const document = 'openapiObject' in generated ? generated.openapiObject : {};
      for (const example of examples) addExample(document.paths as Paths, example);
      // The plugin takes no relative URL among its own options.
      const servers = [{ url: '.', description: 'The service that gave out this document' }];
      return { ...document, servers };
    },
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'evengrid',
        version,
        description: DESCRIPTION,
        license: { name: license, identifier: license },
      },
      tags: [
        { name: 'coding', description: 'Payloads to pages, and back' },
        { name: 'planning', description: 'What the schemes carry' },
        { name: 'operations', description: 'Probes and metrics' },
      ],
      components: {
        securitySchemes: {
          apiKey: { type: 'http', scheme: 'bearer', description: 'Only if `API_KEYS` is set.' },
        },
      },
    },
  });
  await app.register(documentRoutes);
}

async function documentRoutes(app: FastifyInstance): Promise<void> {
  // The plugin has no option for the head of its page.
  app.addHook('onSend', (_request, reply, body, done) => {
    const isPage =
      typeof body === 'string' && String(reply.getHeader('content-type')).includes('html');
    done(null, isPage ? body.replace('<head>', `<head>${VIEWPORT}`) : body);
  });
  buildAnswersOnce(app);
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    indexPrefix: '.',
    staticCSP: POLICY,
    theme: { title: 'evengrid API', css: [{ filename: 'theme.css', content: THEME }] },
    uiConfig: { layout: 'BaseLayout' },
    uiHooks: {
      // The plugin looks for a trailing slash at the end of the URL, query and all.
      onRequest({ raw }, _reply, done) {
        raw.url = raw.url?.replace(/\?.*/, '');
        done();
      },
    },
    // Swagger UI reads its copy at /docs/json, one level down.
    transformSpecification: (document) => ({ ...document, servers: [{ url: '..' }] }),
  });
}

/** Keeps the text that each route of `scope` first answers with, and sends that from then on. */
function buildAnswersOnce(scope: FastifyInstance): void {
  const answers = new Map<string, { type: string; body: Buffer }>();
  // The links in the page at /docs depend on a trailing slash.
  const keyOf = ({ routeOptions, url }: FastifyRequest) =>
    `${routeOptions.url} ${url.endsWith('/')}`;
  scope.addHook('preHandler', (request, reply, done) => {
    const answer = answers.get(keyOf(request));
    if (answer) void reply.type(answer.type).send(answer.body);
    else done();
  });
  scope.addHook('onSend', (request, reply, text, done) => {
    if (typeof text !== 'string' || !text || reply.statusCode !== 200) return done();
    const answer = { type: String(reply.getHeader('content-type')), body: Buffer.from(text) };
    answers.set(keyOf(request), answer);
    done(null, answer.body);
  });
}

async function readJson<Value>(file: URL): Promise<Value> {
  return JSON.parse(await readFile(file, 'utf8')) as Value;
}

type Content = Record<string, { examples?: Record<string, object> }>;
type Paths = Record<string, Record<string, Operation>>;

interface Operation {
  parameters?: { name: string; example?: unknown }[];
  requestBody?: { content: Content };
  responses: Record<number, { content: Content }>;
}

/** Swagger UI fills its form in from the examples of success, so those of a route share a query. */
function addExample(paths: Paths, { summary, request, response }: Example): void {
  const { method, path, query, headers } = request;
  const operation = paths[path]?.[method.toLowerCase()];
  const name = (response.body as { code?: string }).code ?? 'sample';
  const add = (media: Content[string] | undefined, example: object) => {
    if (media) media.examples = { ...media.examples, [name]: { summary, ...example } };
  };

  const search = Object.entries(query).map((entry) => entry.join('='));
  const description = `The answer to \`${method} ${path}${search.length ? '?' : ''}${search.join('&')}\`.`;
  const { status, type, body } = response;
  add(operation?.responses[status]?.content[type], { description, value: body });
  if (status !== 200) return;
  add(operation?.requestBody?.content[headers['content-type'] ?? ''], { value: request.body });
  for (const parameter of operation?.parameters ?? []) parameter.example = query[parameter.name];
}
