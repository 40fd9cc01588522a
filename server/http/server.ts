import Fastify, { type FastifyBaseLogger, LogController } from 'fastify';
import { handleError, handleUnknownRoute, refuseConnection } from './errors.js';
import type { Settings } from './settings.js';
import type { Exchange } from './traffic/exchange.js';
import { requestId } from './traffic/log.js';
import type { Traffic } from './traffic/traffic.js';

declare module 'fastify' {
  interface FastifyInstance {
    traffic: Traffic;
  }
  interface FastifyRequest {
    exchange: Exchange;
  }
}

/** Fastify with all that holds for every route, and no route yet. */
export function createServer(settings: Settings, traffic: Traffic, log: FastifyBaseLogger) {
  const requestTimeout = settings.CLIENT_TIMEOUT_MS;
  const app = Fastify({
    // Traffic logs one line a request, with its id, which is cheaper than a child logger for each.
    loggerInstance: log,
    childLoggerFactory: (parent) => parent,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestId,
    requestTimeout,
    keepAliveTimeout: settings.KEEP_ALIVE_MS,
    http: { requestTimeout, connectionsCheckingInterval: traffic.sweepMs },
    // Shutdown drains the connections first.
    forceCloseConnections: true,
    // Routes look a query up by its text, and parse only those that are new.
    routerOptions: { querystringParser: (search) => ({ search }) },
    frameworkErrors(error, request, reply) {
      traffic.open(request, reply);
      handleError(error, request, reply);
    },
    clientErrorHandler(error, socket) {
      const problem = refuseConnection(error, socket);
      if (problem) traffic.tallies.of().addError(problem.code);
    },
  });
  // Schemas only document. The codec checks parameters exactly, with no coercion.
  app.setValidatorCompiler(() => () => true);
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  // Routes read their own bodies, so that memory is claimed before it is filled.
  for (const method of app.supportedMethods) {
    app.addHttpMethod(method, { hasBody: false, overrideExisting: true });
  }

  app.decorate('traffic', traffic);
  app.decorateRequest('exchange');
  app.addHook('onRequest', (request, reply, done) => {
    traffic.open(request, reply);
    done();
  });
  app.setErrorHandler(handleError);
  app.setNotFoundHandler(handleUnknownRoute);
  return app;
}
