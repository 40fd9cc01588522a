import { readdirSync, readFileSync } from 'node:fs';

export function readBytes(path: string): Uint8Array {
  return new Uint8Array(readFileSync(new URL(path, import.meta.url)));
}

export function readJson<Shape>(path: string): Shape {
  return JSON.parse(new TextDecoder().decode(readBytes(path))) as Shape;
}

/** The names of the cases whose pages are in a folder. */
export function namesIn(folder: string): string[] {
  const files = readdirSync(new URL(folder, import.meta.url));
  return files
    .filter((file) => file.endsWith('.pages'))
    .map((file) => file.slice(0, -6))
    .sort();
}
