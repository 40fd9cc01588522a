// Writes the plot in `docs/correction.md`, and prints its points. Every run gives the same result.

import { writeFile } from 'node:fs/promises';
import { curveInCells, curveOfParityPages } from './correction/failures.js';
import { type Panel, plot } from './correction/plot.js';

const panels: Panel[] = [
  {
    title: 'Parity inside the page: a page at n=256, epsilon=0.1',
    rates: [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2],
    curves: await Promise.all([undefined, '1e-5', '1e-4', '1e-3'].map(curveInCells)),
  },
  {
    title: 'Parity pages: a 4 KiB sector at n=64, p=1/4',
    rates: [1e-3, 2e-3, 5e-3, 1e-2, 2e-2, 5e-2],
    curves: await Promise.all(['1e-3', '5e-3', '1e-2', '2e-2'].map(curveOfParityPages)),
  },
];
await writeFile(new URL('../docs/correction.svg', import.meta.url), plot(panels));
console.table(
  panels
    .flatMap(({ curves }) => curves)
    .flatMap(({ name, predict, measured }) =>
      measured.map(({ rate, share }) => ({
        name,
        rate: rate.toPrecision(3),
        predicted: predict(rate).toPrecision(2),
        measured: share.toPrecision(2),
      })),
    ),
);
