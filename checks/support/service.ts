import { type Service, SERVICE_MAIN, startProcess } from '../../loadtest/service/process.js';

export type { Service };

/** Starts the built service, as `npm start` does, on a free port. */
export function startService(settings: Record<string, string> = {}): Promise<Service> {
  return startProcess([process.execPath, SERVICE_MAIN], { LOG_LEVEL: 'warn', ...settings });
}
