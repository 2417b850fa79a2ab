import { type ReactNode, useEffect, useRef } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { utcDate, utcTimeOfDay } from '../../shared/base/text.ts';

interface Series {
  readonly label: string;
  readonly values: readonly (number | null)[];
  readonly style?: 'line' | 'dashes' | 'dots' | 'bars';
}

interface Spec {
  /** Numbers, times in UTC milliseconds, or the names of bars. */
  readonly x: readonly number[] | readonly string[];
  readonly xLabel?: string;
  readonly isTime?: boolean;
  readonly series: readonly Series[];
  readonly yRange?: readonly [number, number];
  /** A place on the x axis to mark with a line. */
  readonly mark?: number;
}

const COLOURS = ['#6cb6ff', '#f2c14e', '#63d693'];
const AXIS = {
  stroke: '#98a5b8',
  grid: { stroke: '#323d4d66', width: 1 },
  ticks: { show: false },
  font: '12px Inter, system-ui, sans-serif',
};
const HOUR_MS = 3_600_000;

function seriesOf({ label, values, style = 'line' }: Series, index: number): uPlot.Series {
  const stroke = COLOURS[index % COLOURS.length];
  return {
    ...{ label, stroke, width: 2, spanGaps: true, dash: style === 'dashes' ? [6, 5] : undefined },
    points: { show: style === 'dots' || values.length === 1, size: style === 'dots' ? 7 : 4, fill: stroke },
    ...(style === 'dots' && { paths: () => null }),
    ...(style === 'bars' && { paths: uPlot.paths.bars!({ size: [0.6] }), fill: stroke }),
  };
}

function draw(box: HTMLElement, { x, xLabel, isTime, series, yRange, mark }: Spec): uPlot {
  const names = typeof x[0] === 'string' ? (x as string[]) : null;
  const places = names ? names.map((_, i) => i) : (x as number[]);
  const padding = names
    ? 0.5
    : isTime && series[0].style === 'dots'
      ? Math.max(HOUR_MS, (places.at(-1)! - places[0]) / 30)
      : 0;
  const timeText = (utcMs: number): string => (utcMs % (24 * HOUR_MS) ? utcTimeOfDay(utcMs) : utcDate(utcMs).slice(5));
  const drawMark = (plot: uPlot): void => {
    plot.ctx.fillStyle = '#e3e9f1';
    if (mark !== undefined)
      plot.ctx.fillRect(plot.valToPos(mark, 'x', true), plot.bbox.top, devicePixelRatio, plot.bbox.height);
  };
  const options: uPlot.Options = {
    ...{ width: box.clientWidth, height: box.clientHeight, legend: { show: false }, cursor: { show: false }, ms: 1 },
    tzDate: (utcMs) => uPlot.tzDate(new Date(utcMs), 'Etc/UTC'),
    scales: {
      x: { time: !!isTime, range: [places[0] - padding, places.at(-1)! + padding] },
      y: yRange ? { range: [...yRange] } : {},
    },
    axes: [
      {
        ...{ ...AXIS, size: 24, label: xLabel, labelSize: 18, labelFont: AXIS.font },
        ...(names && { splits: places, values: names, grid: { show: false } }),
        ...(isTime && { values: (_: uPlot, splits: number[]) => splits.map(timeText) }),
      },
      {
        ...AXIS,
        size: 56,
        space: 22,
        values: (_, splits) => splits.map((value) => String(Number(value.toPrecision(6)))),
      },
    ],
    series: [{}, ...series.map(seriesOf)],
    hooks: { draw: [drawMark] },
  };
  return new uPlot(options, [places, ...series.map(({ values }) => [...values])], box);
}

export function Chart({ title, ...spec }: Spec & { title: string }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  // The page is redrawn five times a second, and a chart only when its figures change.
  const json = JSON.stringify(spec);
  useEffect(() => {
    const [element, shown] = [box.current!, JSON.parse(json) as Spec];
    if (shown.x.length === 0) return undefined;
    const plot = draw(element, shown);
    const observer = new ResizeObserver(() =>
      plot.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    return () => (observer.disconnect(), plot.destroy());
  }, [json]);
  return (
    <figure className="chart" aria-label={title}>
      <figcaption>
        {title}
        {spec.series.length > 1 &&
          spec.series.map(({ label, style }, index) => (
            <small key={label} style={{ color: COLOURS[index] }}>
              {style === 'dots' ? '●' : style === 'dashes' ? '╍╍' : '━━'} {label}
            </small>
          ))}
      </figcaption>
      <div ref={box} />
    </figure>
  );
}
