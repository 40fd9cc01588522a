import { type Curve, SIDES } from './curves.js';

const PANEL = { width: 250, height: 240, left: 50, top: 40, gap: 50 };
const RATES = [0, 0.2, 0.4, 0.6, 0.8, 1];

const SERIES = [
  { key: 'ceiling', name: 'Ceiling for any code', colour: '#57606a', dashes: '5 4' },
  { key: 'chosen', name: 'Chosen scheme', colour: '#0969da', dashes: 'none' },
  { key: 'paper', name: "The paper's formula", colour: '#bc4c00', dashes: '1 4' },
] as const;

const x = (n: number) => (SIDES.indexOf(n) * PANEL.width) / (SIDES.length - 1);
const y = (rate: number) => (1 - rate) * PANEL.height;
const short = (value: number) => +value.toFixed(1);

function text(left: number, top: number, anchor: string, content: string | number): string {
  return `<text x="${short(left)}" y="${short(top)}" text-anchor="${anchor}">${content}</text>`;
}

function line(points: [number, number][], colour: string, dashes = 'none', width = 2.2): string {
  const list = points.map((point) => point.map(short).join(',')).join(' ');
  const style = `stroke="${colour}" stroke-width="${width}" stroke-dasharray="${dashes}"`;
  return `<polyline points="${list}" fill="none" stroke-linecap="round" ${style}/>`;
}

function panel({ title, points }: Curve, index: number): string[] {
  const across = (rate: number) => [0, PANEL.width].map((at): [number, number] => [at, y(rate)]);
  return [
    `<g transform="translate(${PANEL.left + index * (PANEL.width + PANEL.gap)} ${PANEL.top})">`,
    text(PANEL.width / 2, -16, 'middle', title),
    ...RATES.flatMap((rate) => [
      line(across(rate), '#d8dee4', 'none', 1),
      text(-8, y(rate) + 4, 'end', rate),
    ]),
    ...SIDES.map((n) => text(x(n), PANEL.height + 18, 'middle', n)),
    text(PANEL.width / 2, PANEL.height + 36, 'middle', 'page side n'),
    ...SERIES.map(({ key, colour, dashes }) => {
      const known = points.flatMap(({ n, [key]: bits }): [number, number][] => {
        return bits === undefined ? [] : [[x(n), y(bits / n ** 2)]];
      });
      return line(known, colour, dashes);
    }),
    '</g>',
  ];
}

/** Rate against n, one panel for each kind of limit. */
export function plot(curves: Curve[]): string {
  const width = PANEL.left + curves.length * (PANEL.width + PANEL.gap) - PANEL.gap / 2;
  const legendAt = PANEL.top + PANEL.height + 62;
  const legend = SERIES.flatMap(({ name, colour, dashes }, index) => {
    const left = 190 + 200 * index;
    const sample = [left, left + 30].map((at): [number, number] => [at, legendAt]);
    return [line(sample, colour, dashes), text(left + 38, legendAt + 4, 'start', name)];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${legendAt + 20}" role="img" font-family="sans-serif" font-size="12">`,
    '<title>Payload bits a cell, against the side of the page</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<g transform="rotate(-90)">${text(-PANEL.top - PANEL.height / 2, 14, 'middle', 'rate')}</g>`,
    ...curves.flatMap(panel),
    ...legend,
    '</svg>\n',
  ].join('\n');
}
