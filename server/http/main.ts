import { serve } from './serve.js';

try {
  await serve();
} catch (error) {
  console.error(`evengrid: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}
