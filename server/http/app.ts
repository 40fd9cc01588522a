// Builds the service. A request passes through it in this order:
//
// 1. Node parses it. `connections.ts` holds it until the one before it has been answered.
// 2. `traffic.ts` opens an exchange for it, which follows it to the last byte of its response.
// 3. The hooks in this file check its headers and its key.
// 4. `routes.ts` has `work/` admit it, reads its body, and sends the result of the job.
// 5. If any of that throws, `handleError` below answers with a problem document.
// 6. The exchange closes, and is counted in `metrics.ts` and written to `log.ts`.

import bearerAuth from '@fastify/bearer-auth';
import cors from '@fastify/cors';
import Fastify, {
  type FastifyBaseLogger,
  type FastifyError,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  LogController,
} from 'fastify';
import { type DestinationStream, pino } from 'pino';
import { loadKernels, quote } from '../codec/internal.js';
import { Connections } from './connections.js';
import { LogOutput, requestId } from './log.js';
import { createRegistry, Tallies } from './metrics.js';
import { documentation } from './openapi/document.js';
import { RESULT_HEADERS } from './openapi/operations.js';
import { playgroundRoutes } from './playground.js';
import { documentOf, type Problem, PROBLEM_TYPE, problemOf, refusal } from './problems.js';
import { openRoutes, workRoutes } from './routes.js';
import type { Settings } from './settings.js';
import { type Exchange, Traffic } from './traffic.js';
import { Work } from './work/index.js';

declare module 'fastify' {
  interface FastifyInstance {
    connections: Connections;
    traffic: Traffic;
    work: Work;
    logOutput: LogOutput;
  }
  interface FastifyRequest {
    exchange: Exchange;
  }
}

/** The parts that a test may replace. */
export interface Parts {
  /** Where the log goes, if not to standard output. */
  logStream?: DestinationStream;
  /** The module that workers run, if not the usual one. */
  workerModule?: URL;
}

/** The whole service, not yet listening. */
export async function buildApp(settings: Settings, parts: Parts = {}): Promise<FastifyInstance> {
  await loadKernels();
  const logOutput = new LogOutput();
  const log = pino({ level: settings.LOG_LEVEL }, parts.logStream ?? logOutput);
  const tallies = new Tallies();
  const traffic = new Traffic(tallies, log);
  const connections = new Connections(traffic, settings);
  const work = new Work({
    workers: settings.WORKERS,
    maxBodyBytes: settings.MAX_BODY_BYTES,
    maxInFlightBytes: settings.MAX_IN_FLIGHT_BYTES,
    tuning: settings.TUNING === 'on',
    onWorkerError: (err) => log.error({ err }, 'a worker failed'),
    workerModule: parts.workerModule,
  });

  const app = createFastify(traffic, connections, log);
  app.decorate('connections', connections);
  app.decorate('traffic', traffic).decorate('work', work).decorate('logOutput', logOutput);
  app.decorateRequest('exchange');
  app.setErrorHandler(handleError).setNotFoundHandler(handleUnknownRoute);
  app.addHook('onClose', async () => {
    connections.close();
    await work.close();
  });
  app.addHook('onRequest', (request, reply, done) => {
    traffic.open(request, reply);
    done(checkProtocol(request, reply));
  });
  await allowOrigins(app, settings.CORS_ORIGINS);

  await documentation(app);
  await app.register(async (guarded) => {
    await requireKey(guarded, settings.API_KEYS);
    workRoutes(guarded);
  });
  openRoutes(app, createRegistry(tallies, app));
  await playgroundRoutes(app);
  try {
    await work.start();
  } catch (error) {
    await app.close();
    throw error;
  }
  return app;
}

function createFastify(
  traffic: Traffic,
  connections: Connections,
  log: FastifyBaseLogger,
): FastifyInstance {
  const app = Fastify({
    // Traffic logs one line a request, with its id, which is cheaper than a child logger for each.
    loggerInstance: log,
    childLoggerFactory: (parent) => parent,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestId,
    serverFactory: (handle) => connections.createServer(handle),
    clientErrorHandler: (error, socket) => connections.handleError(error, socket),
    // Shutdown drains the connections before it closes the app.
    forceCloseConnections: true,
    return503OnClosing: false,
    // Routes look a query up by its text, and parse only those that are new.
    routerOptions: { querystringParser: (search) => ({ search }) },
    frameworkErrors(error, request, reply) {
      traffic.open(request, reply);
      handleError(error, request, reply);
    },
  });
  // Schemas only document. The codec checks parameters exactly, with no coercion.
  app.setValidatorCompiler(() => () => true);
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  // Routes read their own bodies, so that memory is claimed before it is filled.
  for (const method of app.supportedMethods) {
    app.addHttpMethod(method, { hasBody: false, overrideExisting: true });
  }
  return app;
}

/** Checks Host and Expect, which Node would let pass, or refuse without a problem document. */
function checkProtocol({ raw, exchange }: FastifyRequest, reply: FastifyReply): Error | undefined {
  let hosts = 0;
  for (let at = 0; at < raw.rawHeaders.length; at += 2) {
    const name = raw.rawHeaders[at];
    if (name === 'Host' || (name?.length === 4 && name.toLowerCase() === 'host')) hosts++;
  }
  if (hosts > 1 || (hosts === 0 && raw.httpVersion === '1.1')) {
    reply.raw.shouldKeepAlive = false;
    return refusal('invalid-request', `The request has ${hosts} Host headers, and must have one.`);
  }
  if (raw.httpVersion !== '1.1') return undefined;
  const { expect } = raw.headers;
  exchange.awaitsContinue = expect !== undefined && /\b100-continue\b/i.test(expect);
  if (expect === undefined || exchange.awaitsContinue) return undefined;
  const cure = 'This service knows only "100-continue", so send that or no Expect.';
  return refusal('expectation-failed', `Expect is ${quote(expect)}. ${cure}`);
}

/** Lets pages from `origins` call the service, and read the headers of its answers. */
async function allowOrigins(app: FastifyInstance, origins: string[]): Promise<void> {
  if (origins.length === 0) return;
  await app.register(cors, {
    origin: origins,
    exposedHeaders: [...Object.keys(RESULT_HEADERS), 'X-Request-Id', 'Retry-After'],
    maxAge: 3600,
    // The strict mode refuses a plain OPTIONS request without a problem document.
    strictPreflight: false,
  });
}

/** Makes the routes of `scope` ask for one of `keys`, if there are any. */
async function requireKey(scope: FastifyInstance, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  await scope.register(bearerAuth, {
    keys,
    // Of the plugin's two modes, this is the one that takes "bearer" in any case.
    specCompliance: 'rfc6749',
    addHook: false,
    verifyErrorLogLevel: 'debug',
  });
  const detail = 'This route needs one of the API keys. Send "Authorization: Bearer <key>".';
  const verify = scope.verifyBearerAuth as NonNullable<typeof scope.verifyBearerAuth>;
  scope.addHook('onRequest', (request, reply, done) => {
    verify(request, reply, (error) => done(error && refusal('unauthorized', detail)));
  });
}

function handleUnknownRoute(request: FastifyRequest, reply: FastifyReply): never {
  const [url = ''] = request.url.split('?');
  // A missing file under /docs/static matches a GET route, and is still not found.
  const others = ['GET', 'HEAD'].includes(request.method) ? ['POST'] : ['GET', 'POST'];
  const method = others.find((each) => request.server.findRoute({ method: each, url }));
  if (!method) throw refusal('not-found', `There is no route ${quote(url)}. /docs lists them.`);
  reply.header('allow', method === 'GET' ? 'GET, HEAD' : method);
  throw refusal('method-not-allowed', `${url} takes ${method}, not ${request.method}.`);
}

const INTERNAL_ERROR: Problem = {
  code: 'internal-error',
  detail: 'The service failed on this request alone. Try again, and report its X-Request-Id.',
};

/** Answers any failure of a request with a problem document. */
function handleError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const { exchange, raw } = request;
  if (raw.socket.destroyed) return;
  const problem = problemOf(error) ?? frameworkProblem(error) ?? INTERNAL_ERROR;
  if (problem === INTERNAL_ERROR) request.log.error({ reqId: request.id, err: error }, 'failed');
  exchange.code = problem.code;
  exchange.scope?.close();
  exchange.discardBody();

  if (problem.code === 'overloaded') reply.header('retry-after', '1');
  if (problem.code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
  const document = documentOf(problem);
  void reply.code(document.status).type(PROBLEM_TYPE).send(document);
}

function frameworkProblem({ statusCode = 500, message }: FastifyError): Problem | undefined {
  return statusCode < 500 ? { code: 'invalid-request', detail: message } : undefined;
}
