#!/usr/bin/env node
import { hasCode, reportFailure } from './failures.js';
import { buildProgram } from './program.js';

// A reader that leaves early, even from the help, is no failure of ours.
process.stdout.on('error', (error) => {
  if (!hasCode(error, 'EPIPE')) process.exitCode ||= reportFailure(error);
});

try {
  await buildProgram().parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
