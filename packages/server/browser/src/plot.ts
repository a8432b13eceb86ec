// uPlot, set up for this page.
import uPlot from 'uplot';
import { zone } from './format.js';
import type { Line } from './lines.js';
import { type Range, ROUND_WIDTHS_MS, rangeOf } from './range.js';
import { showTicks } from './values.js';

const COLOURS = 8;
const DASHES = { solid: [], dashed: [6, 3], dotted: [2, 3] };
const MIN_DRAG_PIXELS = 6;
/** uPlot's mode of joining in which a line's break also covers the times that only other lines have. */
const WIDEN_BREAKS = 2;
const FONT = '11px system-ui, "Segoe UI", Roboto, sans-serif';
const [SECOND, MINUTE, DAY] = [1000, 60_000, 86_400_000];

/** uPlot's own leap from one minute to five, which leaves a small chart a single label. It knows 30 days as a month. */
const TIME_STEPS = [
  ...ROUND_WIDTHS_MS,
  ...[1, 2, 5, 10, 15, 30, 60, 90, 180].map((days) => days * DAY),
  ...[1, 2, 5, 10, 25, 50, 100, 250].map((years) => years * 365 * DAY),
];

// From each tick step upwards: a tick's label, and what it gains at a new year, month, day, hour, minute or second.
const DATE = '\n{MMM} {D}';
const TIME_LABELS = [
  [365 * DAY, '{YYYY}', null, null, null, null, null, null, 1],
  [28 * DAY, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [DAY, '{MMM} {D}', '\n{YYYY}', null, null, null, null, null, 1],
  [MINUTE, '{HH}:{mm}', DATE, null, DATE, null, null, null, 1],
  [SECOND, '{HH}:{mm}:{ss}', null, null, null, null, null, null, 1],
  [1, '{ss}.{fff}', '\n{HH}:{mm}', null, null, null, '\n{HH}:{mm}', null, 1],
];

const Y_SCALES: Record<PlotOptions['measures'], uPlot.Scale> = {
  levels: {},
  amounts: {
    range: (_, min, max) =>
      min === 0 && max === 0 ? [0, 1] : uPlot.rangeNum(Math.min(min, 0), Math.max(max, 0), 0.1, true),
  },
  counts: { range: (_, _min, max) => [0, 1.1 * (max || 1)] },
  states: { range: () => [0, 1.1] },
};

export interface PlotOptions {
  readonly unit?: string;
  /** Levels get the part of the axis that they use, amounts include zero, counts start there, and states are false or true. */
  readonly measures: 'levels' | 'amounts' | 'counts' | 'states';
  readonly lines: readonly { readonly colour: string; readonly isStepped: boolean }[];
  onZoom(range: Range): void;
  /** Undefined once the pointer has left. */
  onPoint(timeMs: number | undefined): void;
}

/** The CSS variable that holds a line's colour in the current theme. */
export function lineColour(index: number): string {
  return `--line-${index % COLOURS}`;
}

/** Lines of one colour differ in this. */
export function lineStyle(index: number): keyof typeof DASHES {
  return (['solid', 'dashed', 'dotted'] as const)[Math.floor(index / COLOURS) % 3];
}

export class Plot {
  readonly #plot: uPlot;
  readonly #resizes: ResizeObserver;
  readonly #theme = matchMedia('(prefers-color-scheme: dark)');
  readonly #redraw = (): void => this.#plot.redraw(false, true);
  #range: Range = rangeOf(0, 0);
  #marks: readonly number[] = [];

  /** `box` must be in the document, since it gives the plot its size. */
  constructor(
    box: HTMLElement,
    private readonly options: PlotOptions,
  ) {
    const size = () => ({ width: box.clientWidth, height: box.clientHeight });
    this.#plot = new uPlot({ ...size(), ...this.#settings() }, [[], ...options.lines.map(() => [])], box);
    this.#resizes = new ResizeObserver(() => this.#plot.setSize(size()));
    this.#resizes.observe(box);
    this.#theme.addEventListener('change', this.#redraw);
    this.#zoomByDragging();
  }

  /** @param marks The times of events. */
  draw(lines: readonly Line[], range: Range, marks: readonly number[]): void {
    this.#range = range;
    this.#marks = marks;
    const tables = lines.map(({ xs, ys }): uPlot.AlignedData => [xs, ys]);
    this.#plot.setData(
      tables.length === 0
        ? [[]]
        : uPlot.join(
            tables,
            tables.map(() => [WIDEN_BREAKS, WIDEN_BREAKS]),
          ),
    );
  }

  showLine(index: number, show: boolean): void {
    if (this.#plot.series[index + 1].show !== show) this.#plot.setSeries(index + 1, { show });
  }

  /** Dims all other lines, or with undefined none. */
  pickOut(index: number | undefined): void {
    this.#plot.setSeries(index === undefined ? null : index + 1, { focus: true });
  }

  destroy(): void {
    this.#resizes.disconnect();
    this.#theme.removeEventListener('change', this.#redraw);
    this.#plot.destroy();
  }

  #settings(): Omit<uPlot.Options, 'width' | 'height'> {
    const { unit, measures, lines, onPoint } = this.options;
    const axis = { font: FONT, stroke: () => colour('--muted'), ticks: { show: false } };
    const grid = { stroke: () => colour('--grid'), width: 1 };
    return {
      ms: 1,
      tzDate: (timeMs) => (zone.isUtc ? uPlot.tzDate(new Date(timeMs), 'Etc/UTC') : new Date(timeMs)),
      focus: { alpha: 0.2 },
      padding: [10, 24, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        // Without a distance uPlot dims nothing. With this one, the pointer itself hardly ever does.
        focus: { prox: 0 },
        sync: { key: 'time', setSeries: false, scales: ['x', null] },
        bind: { mousedown: () => null, dblclick: () => null },
      },
      scales: { x: { range: () => [this.#range.fromMs, this.#range.toMs] }, y: Y_SCALES[measures] },
      axes: [
        { ...axis, grid, size: 34, space: 60, incrs: TIME_STEPS, values: TIME_LABELS },
        {
          ...axis,
          grid,
          space: 34,
          values: (_, ticks, _axis, _space, step) => showTicks(ticks, step, unit),
          ...(measures === 'states' && { splits: () => [0, 1], values: () => ['false', 'true'] }),
          size: (_, labels) => Math.max(44, 20 + 6.6 * Math.max(0, ...(labels ?? []).map(({ length }) => length))),
        },
      ],
      series: [
        {},
        ...lines.map(
          (line, index): uPlot.Series => ({
            width: 1.5,
            stroke: () => colour(line.colour),
            fill: lines.length === 1 ? () => `${colour(line.colour)}1c` : undefined,
            dash: DASHES[lineStyle(index)],
            paths: line.isStepped ? uPlot.paths.stepped?.({ align: 1 }) : undefined,
            points: { show: false, size: 5, fill: () => colour(line.colour), filter: lonePoints },
          }),
        ),
      ],
      hooks: {
        drawAxes: [(plot) => drawMarks(plot, this.#marks)],
        setCursor: [
          (plot) => onPoint(Number(plot.cursor.left) >= 0 ? plot.posToVal(Number(plot.cursor.left), 'x') : undefined),
        ],
      },
    };
  }

  /** uPlot's own dragging knows the mouse but not a finger. */
  #zoomByDragging(): void {
    const plot = this.#plot;
    const { over } = plot;
    let startX: number | undefined;
    const xOf = ({ clientX }: PointerEvent): number =>
      Math.min(Math.max(clientX - over.getBoundingClientRect().left, 0), over.clientWidth);
    const highlight = (a: number, b: number): void =>
      plot.setSelect(
        { left: Math.min(a, b), width: Math.abs(b - a), top: 0, height: a === b ? 0 : over.clientHeight },
        false,
      );
    over.onpointerdown = (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      startX = xOf(event);
      over.setPointerCapture(event.pointerId);
    };
    over.onpointermove = (event) => {
      if (startX !== undefined) highlight(startX, xOf(event));
    };
    over.onpointerup = (event) => {
      if (startX === undefined || Math.abs(xOf(event) - startX) < MIN_DRAG_PIXELS) return;
      const times = [startX, xOf(event)].map((x) => plot.posToVal(x, 'x'));
      this.options.onZoom(rangeOf(Math.min(...times), Math.max(...times)));
    };
    over.onlostpointercapture = () => {
      startX = undefined;
      highlight(0, 0);
    };
  }
}

function colour(variable: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(variable).trim();
}

/** A point with a break on both sides is on no line, so it is drawn as a dot. */
function lonePoints(plot: uPlot, series: number): number[] | null {
  // Undefined stands where only another line has a point.
  const own = Array.from(plot.data[series], (y, index) => ({ y, index })).filter(({ y }) => y !== undefined);
  const isBreak = (i: number): boolean => (own[i]?.y ?? null) === null;
  const lone = own.filter((_, i) => !isBreak(i) && isBreak(i - 1) && isBreak(i + 1)).map(({ index }) => index);
  return lone.length > 0 ? lone : null;
}

function drawMarks(plot: uPlot, times: readonly number[]): void {
  const { ctx, bbox } = plot;
  const unit = uPlot.pxRatio;
  ctx.save();
  ctx.fillStyle = colour('--event');
  for (const time of times) {
    const x = Math.round(plot.valToPos(time, 'x', true));
    ctx.globalAlpha = 0.35;
    ctx.fillRect(x - unit / 2, bbox.top, unit, bbox.height);
    ctx.globalAlpha = 1;
    ctx.fill(new Path2D(`M${x} ${bbox.top}l${-4 * unit} ${-6 * unit}h${8 * unit}z`));
  }
  ctx.restore();
}
