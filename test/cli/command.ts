import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** A folder that lasts for one test, in which the built command runs. */
export class Folder {
  readonly root = mkdtempSync(join(tmpdir(), 'evengrid-'));

  constructor(files: Record<string, string | Uint8Array> = {}) {
    for (const [name, content] of Object.entries(files)) writeFileSync(this.path(name), content);
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true }));
  }

  path = (name: string) => join(this.root, name);
  read = (name: string) => readFileSync(this.path(name));
  list = () => readdirSync(this.root).sort();

  /** Starts the command with arguments that are split at spaces. */
  start(line: string, main = MAIN) {
    return this.#spawn(process.execPath, [main, ...line.split(' ').filter(Boolean)]);
  }

  run(line: string, input: string | Uint8Array = '') {
    const { child, result } = this.start(line);
    child.stdin.end(input);
    return result;
  }

  /** Runs a bash script that stops at its first failure, and has `evengrid` on its path. */
  shell(script: string) {
    const bin = new Folder({ evengrid: `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n` });
    chmodSync(bin.path('evengrid'), 0o755);
    const lines = `PATH='${bin.root}':$PATH\n${script}`;
    const { child, result } = this.#spawn('bash', ['-eo', 'pipefail', '-c', lines]);
    child.stdin.end();
    return result;
  }

  #spawn(program: string, parameters: string[]) {
    const child = spawn(program, parameters, { cwd: this.root });
    onTestFinished(() => void child.kill());
    // A command that fails early does not read its input.
    child.stdin.on('error', () => {});
    const result = Promise.all([
      buffer(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]).then(([bytes, stderr, [code, signal]]) => ({
      code,
      signal,
      bytes,
      stdout: String(bytes),
      stderr,
    }));
    return { child, result };
  }
}
