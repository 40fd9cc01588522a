import bearerAuth from '@fastify/bearer-auth';
import type { FastifyInstance } from 'fastify';
import { refusal } from './problems.js';

const UNAUTHORIZED = 'This route needs one of the API keys. Send "Authorization: Bearer <key>".';

/** Makes the routes of `scope` ask for one of `keys`, if there are any. */
export async function requireKey(scope: FastifyInstance, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  // Of the plugin's two modes, this is the one that takes "bearer" in any case.
  const specCompliance = 'rfc6749';
  await scope.register(bearerAuth, {
    keys,
    specCompliance,
    addHook: false,
    verifyErrorLogLevel: 'debug',
  });
  const verify = scope.verifyBearerAuth as NonNullable<typeof scope.verifyBearerAuth>;
  scope.addHook('onRequest', (request, reply, done) => {
    verify(request, reply, (error) => done(error && refusal('unauthorized', UNAUTHORIZED)));
  });
}
