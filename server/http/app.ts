import Fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import type { DestinationStream } from 'pino';
import { loadKernels } from '../codec/wasm/kernels.js';
import { requireKey } from './auth.js';
import { handleError, handleUnknownRoute, refuseConnection } from './errors.js';
import { codingRoutes } from './routes/coding.js';
import { documentation } from './routes/documentation.js';
import { planRoute, schemesRoute } from './routes/planning.js';
import { playgroundRoutes } from './routes/playground.js';
import { probeRoutes } from './routes/probes.js';
import type { Settings } from './settings.js';
import type { Exchange } from './traffic/exchange.js';
import { createLog, requestId } from './traffic/log.js';
import { Metrics } from './traffic/metrics.js';
import { Traffic } from './traffic/traffic.js';
import { Dispatcher } from './work/dispatcher.js';
import { Pool } from './work/pool.js';

declare module 'fastify' {
  interface FastifyInstance {
    traffic: Traffic;
  }
  interface FastifyRequest {
    exchange: Exchange;
  }
}

export interface Parts {
  /** Where the log goes, if not to standard output. */
  logStream?: DestinationStream;
  /** The module that workers run, if not the usual one. */
  workerModule?: URL;
}

/** The whole service, not yet listening. */
export async function buildApp(settings: Settings, parts: Parts = {}): Promise<FastifyInstance> {
  await loadKernels();
  const log = createLog(settings.LOG_LEVEL, parts.logStream);
  const metrics = new Metrics();
  const traffic = new Traffic(settings, metrics, log);
  const pool = new Pool(settings.WORKERS, log, parts.workerModule);
  const dispatcher = new Dispatcher(pool);
  metrics.watch(traffic, pool);

  const app = createServer(settings, traffic, metrics, log);
  app.addHook('onClose', async () => {
    traffic.close();
    await pool.close();
  });
  await documentation(app);
  await app.register(async (guarded) => {
    await requireKey(guarded, settings.API_KEYS);
    codingRoutes(guarded, dispatcher, settings.MAX_BODY_BYTES);
    planRoute(guarded, dispatcher);
  });
  schemesRoute(app);
  probeRoutes(app, metrics);
  await playgroundRoutes(app);
  try {
    await pool.start();
  } catch (error) {
    await app.close();
    throw error;
  }
  return app;
}

function createServer(
  settings: Settings,
  traffic: Traffic,
  metrics: Metrics,
  log: FastifyBaseLogger,
) {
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
      if (problem) metrics.countError('none', 'none', problem.code);
    },
  });
  // Schemas only document. The codec checks parameters exactly, with no coercion.
  app.setValidatorCompiler(() => () => true);
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  // Routes read their own bodies, so that memory is claimed before it is filled.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));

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
