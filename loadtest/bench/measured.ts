// Cells that were measured on real chips. READINGS names a folder of JSON files, each with the
// values of cells that were written 0 and of cells that were written 1.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Medium } from '../../test/readings/medium.js';

export const MEASURED_FOLDER = process.env.READINGS;

/** Each cell reads as one that is drawn at random from those measured. Conductances are in siemens. */
export function measured(name: string): Medium {
  const { unit, written0, written1 } = JSON.parse(
    readFileSync(join(MEASURED_FOLDER ?? '', `${name}.json`), 'utf8'),
  ) as { unit: string; written0: number[]; written1: number[] };
  const scale = unit === 'uS' ? 1e-6 : 1;
  return (bit, random) => {
    const values = bit ? written1 : written0;
    return scale * (values[Math.floor(random() * values.length)] as number);
  };
}
