// The yardstick: Fastify sending each body back, with no logger, hook or schema.

import Fastify from 'fastify';

const app = Fastify({ bodyLimit: 64 << 20 });
app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
app.get('/healthz', () => 'ok');
for (const path of ['/encode', '/decode']) app.post(path, (request) => request.body);
await app.listen({ host: process.env.HOST, port: Number(process.env.PORT) });
