// Writes the document that the route schemas give. Build the project first.

import { writeFile } from 'node:fs/promises';
import { buildApp } from '../server/http/app.js';
import { readSettings } from '../server/http/settings.js';

const app = await buildApp(readSettings({ LOG_LEVEL: 'warn' }));
await app.ready();
const document = `${JSON.stringify(app.swagger(), null, 2)}\n`;
await writeFile(new URL('../openapi/openapi.json', import.meta.url), document);
await app.close();
