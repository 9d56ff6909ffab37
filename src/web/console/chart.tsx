import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { clockTime } from './format.js';
import type { Sample } from './history.js';

const HEIGHT = 48;
/** The least time that a chart spans, in seconds. */
const MIN_SPAN = 30;
/** Both stand out on the light and on the dark background. */
const COLOURS = { tickTime: '#7c83f7', players: '#1fb5a3' } as const;

interface Props {
  readonly label: string;
  readonly samples: readonly Sample[];
  readonly field: keyof typeof COLOURS;
  format(value: number): string;
}

/** A line from zero up. Its caption gives the latest sample, or the one under the pointer. */
export function Chart({ label, samples, field, format }: Props): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const [pointed, setPointed] = useState<number>();

  useLayoutEffect(() => {
    const element = holder.current;
    if (!element) return undefined;
    const chart = new uPlot(options(COLOURS[field], setPointed), [[], []], element);
    const observer = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: HEIGHT }),
    );
    observer.observe(element);
    plot.current = chart;
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [field]);

  const values = samples.map((sample) => sample[field]);
  useLayoutEffect(() => plot.current?.setData([samples.map(({ time }) => time), values]));

  const sample = samples.at(pointed ?? -1);
  const detail =
    sample && pointed !== undefined
      ? clockTime(sample.time * 1000)
      : `peak ${format(Math.max(0, ...values))}`;
  return (
    <figure class="chart">
      <figcaption>
        {label} <strong>{sample && format(sample[field])}</strong> <span>{detail}</span>
      </figcaption>
      <div ref={holder} />
    </figure>
  );
}

function options(colour: string, onPoint: (index: number | undefined) => void): uPlot.Options {
  return {
    width: 200,
    height: HEIGHT,
    padding: [2, 0, 1, 0],
    legend: { show: false },
    axes: [{ show: false }, { show: false }],
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { time: false, range: (_, first, last) => [Math.min(first, last - MIN_SPAN), last] },
      y: { range: (_, __, highest) => [0, Math.max(1, highest * 1.1)] },
    },
    series: [{}, { stroke: colour, fill: `${colour}26`, width: 1.5, points: { show: false } }],
    hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? undefined)] },
  };
}
