import { type ReactNode, useEffect, useRef } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { utcDate, utcTimeOfDay } from '../../shared/base/text.ts';

interface Series {
  readonly label: string;
  readonly values: readonly (number | null)[];
  readonly style?: 'line' | 'dashes' | 'dots' | 'bars';
}

interface ChartSpec {
  /** Numbers, times in UTC milliseconds, or the names of bars. */
  readonly x: readonly number[] | readonly string[];
  readonly xLabel?: string;
  readonly isTime?: boolean;
  readonly series: readonly Series[];
  readonly yRange?: readonly [number, number];
  /** An x value to mark with a vertical line. */
  readonly mark?: number;
}

const COLOURS = ['#6cb6ff', '#f2c14e', '#63d693'];
const AXIS = {
  stroke: '#98a5b8',
  grid: { stroke: '#323d4d66', width: 1 },
  ticks: { show: false },
  font: '12px Inter, system-ui, sans-serif',
};
const LEGEND_SYMBOLS = { line: '━━', bars: '━━', dashes: '╍╍', dots: '●' };
const HOUR_MS = 3_600_000;

function seriesOf({ label, values, style = 'line' }: Series, index: number): uPlot.Series {
  const stroke = COLOURS[index % COLOURS.length];
  return {
    label,
    stroke,
    width: 2,
    spanGaps: true,
    dash: style === 'dashes' ? [6, 5] : undefined,
    points: { show: style === 'dots' || values.length === 1, size: style === 'dots' ? 7 : 4, fill: stroke },
    ...(style === 'dots' && { paths: () => null }),
    ...(style === 'bars' && { paths: uPlot.paths.bars!({ size: [0.6] }), fill: stroke }),
  };
}

/** The date at midnight, and the time of day elsewhere. */
function timeText(utcMs: number): string {
  return utcMs % (24 * HOUR_MS) === 0 ? utcDate(utcMs).slice(5) : utcTimeOfDay(utcMs);
}

/** Room at each end of the x axis, so that the outermost bars or dots are not cut in half. */
function xPaddingOf({ x, isTime, series }: ChartSpec): number {
  if (typeof x[0] === 'string') return 0.5;
  if (!isTime || series[0].style !== 'dots') return 0;
  const spanMs = (x.at(-1) as number) - x[0];
  return Math.max(HOUR_MS, spanMs / 30);
}

function draw(box: HTMLElement, spec: ChartSpec): uPlot {
  const { x, xLabel, isTime, series, yRange, mark } = spec;
  const names = typeof x[0] === 'string' ? (x as string[]) : null;
  const xValues = names ? names.map((_, i) => i) : (x as number[]);
  const padding = xPaddingOf(spec);
  const drawMark = (plot: uPlot): void => {
    plot.ctx.fillStyle = '#e3e9f1';
    if (mark !== undefined)
      plot.ctx.fillRect(plot.valToPos(mark, 'x', true), plot.bbox.top, devicePixelRatio, plot.bbox.height);
  };
  const options: uPlot.Options = {
    width: box.clientWidth,
    height: box.clientHeight,
    legend: { show: false },
    cursor: { show: false },
    ms: 1,
    tzDate: (utcMs) => uPlot.tzDate(new Date(utcMs), 'Etc/UTC'),
    scales: {
      x: { time: !!isTime, range: [xValues[0] - padding, xValues.at(-1)! + padding] },
      y: yRange ? { range: [...yRange] } : {},
    },
    axes: [
      {
        ...AXIS,
        size: 24,
        label: xLabel,
        labelSize: 18,
        labelFont: AXIS.font,
        ...(names && { splits: xValues, values: names, grid: { show: false } }),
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
  return new uPlot(options, [xValues, ...series.map(({ values }) => [...values])], box);
}

export function Chart({ title, ...spec }: ChartSpec & { title: string }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  // The page renders five times a second. Comparing the data as JSON redraws a chart only when they change.
  const json = JSON.stringify(spec);
  useEffect(() => {
    const element = box.current!;
    const shown = JSON.parse(json) as ChartSpec;
    if (shown.x.length === 0) return undefined;
    const plot = draw(element, shown);
    const observer = new ResizeObserver(() =>
      plot.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      plot.destroy();
    };
  }, [json]);
  return (
    <figure className="chart" aria-label={title}>
      <figcaption>
        {title}
        {spec.series.length > 1 &&
          spec.series.map(({ label, style }, index) => (
            <small key={label} style={{ color: COLOURS[index] }}>
              {LEGEND_SYMBOLS[style ?? 'line']} {label}
            </small>
          ))}
      </figcaption>
      <div ref={box} />
    </figure>
  );
}
