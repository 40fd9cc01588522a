import type { FastifyInstance } from 'fastify';
import type { Registry } from 'prom-client';
import { refusal } from '../problems.js';
import { HEALTH_SCHEMA, METRICS_SCHEMA, READY_SCHEMA } from '../schemas/reading.js';

/** What an orchestrator and a monitor ask. */
export function probeRoutes(app: FastifyInstance, metrics: Registry): void {
  app.get('/healthz', { schema: HEALTH_SCHEMA }, () => ({ status: 'ok' }));

  // A full service stays ready: taking it out would only push its load onto the other replicas.
  app.get('/readyz', { schema: READY_SCHEMA }, () => {
    if (app.traffic.ready) return { status: 'ok' };
    throw refusal('overloaded', 'The service is shutting down. Use another replica.');
  });

  app.get('/metrics', { schema: METRICS_SCHEMA }, (_request, reply) => {
    reply.type(metrics.contentType);
    return metrics.metrics();
  });
}
