// Draws the share of failed units against the raw error rate. Both scales are logarithmic.

import { line, picture, type Point, ring, text } from '../svg.js';
import { type Curve, rateFor } from './failures.js';

export interface Panel {
  title: string;
  /** The raw rates that are marked. The first and the last are the ends of the axis. */
  rates: number[];
  curves: Curve[];
}

const [LEFT, TOP, WIDTH, HEIGHT, GAP] = [64, 36, 360, 280, 56];
const SHARES = [1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2, 1];
const MIN_SHARE = Math.min(...SHARES);
const COLOURS = ['#57606a', '#bc4c00', '#1a7f37', '#0969da'];
const [GRID, INK, DASHES] = ['#d8dee4', '#24292f', '2 6'];
const SEGMENTS = 60;

function spell(value: number): string {
  const [digit, exponent] = value.toExponential(0).split('e-');
  if (!exponent) return '1';
  return `${digit === '1' ? '' : `${digit}·`}10<tspan dy="-5" font-size="9">−${exponent}</tspan>`;
}

function legendEntry([x, y]: Point, name: string, colour: string, dashes?: string): string[] {
  const ends = [x, x + 24].map((end): Point => [end, y]);
  return [line(ends, colour, dashes), text(x + 32, y + 4, 'start', name)];
}

function drawPanel({ title, rates, curves }: Panel, index: number): string[] {
  const left = LEFT + index * (WIDTH + GAP);
  const [minRate, maxRate] = [Math.min(...rates), Math.max(...rates)];
  const place = (rate: number, share: number): Point => [
    left + (WIDTH * Math.log(rate / minRate)) / Math.log(maxRate / minRate),
    TOP + (HEIGHT * Math.log(share)) / Math.log(MIN_SHARE),
  ];
  function series({ name, predict, knownDownTo, measured }: Curve, row: number): string[] {
    const trace = (from: number, to: number) =>
      Array.from({ length: SEGMENTS + 1 }, (_, step) => {
        const rate = from * (to / from) ** (step / SEGMENTS);
        return place(rate, predict(rate));
      });
    const first = Math.max(minRate, rateFor(MIN_SHARE, predict));
    const known = Math.max(first, rateFor(knownDownTo, predict));
    const colour = COLOURS[row] ?? INK;
    const shown = measured.filter(({ rate }) => rate >= minRate);
    const entry: Point = [left + (row % 2) * (WIDTH / 2), TOP + HEIGHT + 68 + 20 * (row >> 1)];
    return [
      ...(first < known ? [line(trace(first, known), colour, DASHES)] : []),
      line(trace(known, maxRate), colour),
      ...shown.map(({ rate, share }) => ring(place(rate, share), colour)),
      ...legendEntry(entry, name, colour),
    ];
  }
  return [
    ...rates.flatMap((rate) => {
      const [x, y] = place(rate, MIN_SHARE);
      return [
        line([[x, y], place(rate, 1)], GRID, 'none', 1),
        text(x, y + 20, 'middle', spell(rate)),
      ];
    }),
    ...SHARES.flatMap((share) => {
      const [x, y] = place(minRate, share);
      const rule = line([[x, y], place(maxRate, share)], GRID, 'none', 1);
      return [rule, text(x - 8, y + 4, 'end', spell(share))];
    }),
    text(left + WIDTH / 2, 18, 'middle', title),
    text(left + WIDTH / 2, TOP + HEIGHT + 42, 'middle', 'raw share of flipped cells'),
    ...curves.flatMap(series),
  ];
}

export function plot(panels: Panel[]): string {
  const width = LEFT + panels.length * (WIDTH + GAP) - GAP / 2;
  const [centre, y] = [width / 2, TOP + HEIGHT + 120];
  const title = 'The share of pages or sectors lost against the raw error rate';
  return picture(width, y + 16, title, [
    ...panels.flatMap(drawPanel),
    `<g transform="rotate(-90)">${text(-TOP - HEIGHT / 2, 16, 'middle', 'share lost')}</g>`,
    ...legendEntry([centre - 170, y], 'Predicted', INK),
    ...legendEntry([centre - 50, y], 'Extrapolated', INK, DASHES),
    ring([centre + 100, y], INK),
    text(centre + 112, y + 4, 'start', 'Measured'),
  ]);
}
