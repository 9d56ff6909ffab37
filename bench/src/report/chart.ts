import type { TrialName } from '../workloads.js';
import type { Results } from './summary.js';

const BARS: [trial: TrialName, label: string, colour: string][] = [
  ['rooms-tickwarden', 'Tickwarden', '#0b7a75'],
  ['rooms-colyseus-float32', 'Colyseus, float32', '#7d8590'],
  ['rooms-colyseus-quantized', 'Colyseus, quantized', '#7d8590'],
  ['rooms-floor', 'Bare sockets', '#c9ced4'],
];
const PANELS = [
  ['cpu', 'CPU, µs per player-second'],
  ['bytes', 'Bytes per player-second'],
  ['rssMb', 'Memory, MB'],
] as const;

const MARGIN = 16;
const LABEL_WIDTH = 140;
const PANEL_WIDTH = 220;
const LONGEST_BAR = 155;
const TOP = 70;
const ROW = 28;

/** The rooms workload as an SVG, on white so that it reads in a dark theme too. */
export function drawChart(results: Results): string {
  const bars = BARS.flatMap(([trial, label, colour]) => {
    const figures = results.get(trial);
    return figures ? [{ figures, label, colour }] : [];
  });
  const title = `${grouped(bars[0]?.figures.players ?? 0)} moving players in rooms. Shorter is better.`;
  const labels = bars.map(({ label }, row) => text(MARGIN, TOP + row * ROW + 14, label));
  const panels = PANELS.flatMap(([key, heading], panel) => {
    const left = MARGIN + LABEL_WIDTH + panel * PANEL_WIDTH;
    const most = Math.max(...bars.map(({ figures }) => figures[key]));
    const shapes = bars.flatMap(({ figures, colour }, row) => {
      const y = TOP + row * ROW;
      const width = Math.round((figures[key] / most) * LONGEST_BAR);
      return [
        `<rect x="${left}" y="${y}" width="${width}" height="19" fill="${colour}"/>`,
        text(left + width + 6, y + 14, grouped(figures[key])),
      ];
    });
    return [text(left, TOP - 12, heading), ...shapes];
  });
  const width = MARGIN + LABEL_WIDTH + PANELS.length * PANEL_WIDTH;
  const height = TOP + bars.length * ROW + MARGIN / 2;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" rx="6" fill="#fff"/>`,
    `<g font-size="15" font-weight="bold">${text(MARGIN, 28, title)}</g>`,
    ...labels,
    ...panels,
    '</svg>\n',
  ].join('\n');
}

function text(x: number, y: number, content: string): string {
  return `<text x="${x}" y="${y}">${content}</text>`;
}

function grouped(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}
