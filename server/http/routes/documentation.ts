import { readFile } from 'node:fs/promises';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { MODELS } from '../schemas/models.js';

const DESCRIPTION = `Turns bytes into n×n pages of bits whose rows, columns or subarrays keep \
limits on their weight, and back.

A page is n rows of ⌈n/8⌉ bytes, with the leftmost cell in the highest bit. Give \`n\` and exactly \
one of \`p\`, \`epsilon\`, \`weight\` and \`transitions\`.

The codes correct no errors, and one flipped cell can garble its whole page. Error correction has \
to protect the coded pages, and to run before decoding.`;

const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
  "base-uri 'none'; object-src 'none'; frame-ancestors 'self'";

/**
 * `/openapi.json` and `/docs`, for the routes that are added later. Every URL in them is relative,
 * so they work under any prefix that a proxy strips.
 */
export async function documentation(app: FastifyInstance): Promise<void> {
  const manifest = await readFile(new URL('../../../package.json', import.meta.url), 'utf8');
  const { version, license } = JSON.parse(manifest) as { version: string; license: string };

  for (const [$id, model] of Object.entries(MODELS)) app.addSchema({ $id, ...model });
  await app.register(swagger, {
    refResolver: { buildLocalReference: ({ $id }) => $id as string },
    convertConstToEnum: false,
    transform: ({ schema, url }) => ({ schema: { ...schema, body: schema?.takes }, url }),
    // The plugin takes no relative URL among its own options.
    transformObject: (document) => ({
      ...('openapiObject' in document && document.openapiObject),
      servers: [{ url: '.', description: 'The service that gave out this document' }],
    }),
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
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());

  await app.register(swaggerUi, {
    routePrefix: '/docs',
    indexPrefix: '.',
    staticCSP: POLICY,
    theme: { title: 'evengrid API' },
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
