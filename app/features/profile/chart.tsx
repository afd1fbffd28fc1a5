import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { pointOn } from '../../ui/pointer-and-keys.ts';
import type { Plot } from './plot.ts';
import type { PlottedPoint } from './raster.ts';

interface Props {
  plot: Plot;
  /** Such as " m". */
  unit: string;
  marked?: PlottedPoint;
  onPoint(point: PlottedPoint | undefined): void;
}

const KEY_PIXELS = 40;
const KEY_ZOOM = 1.5;
const PANS: Record<string, [number, number]> = {
  ArrowLeft: [KEY_PIXELS, 0],
  ArrowRight: [-KEY_PIXELS, 0],
  ArrowUp: [0, KEY_PIXELS],
  ArrowDown: [0, -KEY_PIXELS],
};
const ZOOMS: Record<string, number> = { '+': KEY_ZOOM, '=': KEY_ZOOM, '-': 1 / KEY_ZOOM };

/** Round values between two ends, at most `count` steps' worth. */
function ticksOf(least: number, most: number, count: number): { share: number; text: string }[] {
  const rough = (most - least) / Math.max(2, count);
  const exponent = Math.floor(Math.log10(rough));
  const step =
    [1, 2, 5, 10].map((lead) => lead * 10 ** exponent).find((own) => own >= rough) ?? rough;
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, index) => {
    const value = (first + index) * step;
    return { share: (value - least) / (most - least), text: value.toFixed(decimals) };
  });
}

function Axes({ plot, unit, marked }: Omit<Props, 'onPoint'>): JSX.Element {
  const { from, to, low, high } = plot.span;
  const { width, height } = plot.raster.image;
  return (
    <svg aria-hidden="true">
      {ticksOf(from, to, width / 70).map(({ share, text }) => (
        <g transform={`translate(${share * width} 0)`}>
          <path d={`M0 0V${height}`} />
          <text y={height + 14} text-anchor="middle">
            {text + unit}
          </text>
        </g>
      ))}
      {ticksOf(low, high, height / 26).map(({ share, text }) => (
        <g transform={`translate(0 ${(1 - share) * height})`}>
          <path d={`M0 0H${width}`} />
          <text x={-5} y={4} text-anchor="end">
            {text + unit}
          </text>
        </g>
      ))}
      {marked && (
        <circle
          cx={(width * (marked.distance - from)) / (to - from)}
          cy={(height * (high - marked.position[2])) / (high - low)}
          r={5}
        />
      )}
    </svg>
  );
}

export function Chart({ onPoint, ...props }: Props): JSX.Element {
  const { plot } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const pointers = useRef(new Map<number, number[]>()).current;
  const { image } = plot.raster;

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ target }]) =>
      plot.resize(target.clientWidth, target.clientHeight),
    );
    observer.observe(canvas.current!);
    return () => observer.disconnect();
  }, [plot]);
  useLayoutEffect(() => canvas.current!.getContext('2d')!.putImageData(image, 0, 0));

  function move(event: PointerEvent): void {
    const now = pointOn(canvas.current!, event);
    const before = pointers.get(event.pointerId);
    if (!before) return onPoint(plot.raster.nearest(...now));
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((own) => own !== now);
    const spread = ([x, y]: number[]): number =>
      Math.max(1, Math.hypot(x - other![0], y - other![1]));
    if (other) plot.steer(spread(now) / spread(before), other);
    else plot.steer(1, before, [now[0] - before[0], now[1] - before[1]]);
    onPoint(undefined);
  }
  function press(event: PointerEvent): void {
    const at = pointOn(canvas.current!, event);
    canvas.current!.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at);
    onPoint(plot.raster.nearest(...at));
  }
  function scroll(event: WheelEvent): void {
    event.preventDefault();
    const pixels =
      event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    plot.steer(2 ** (-pixels / 300), pointOn(canvas.current!, event));
    onPoint(undefined);
  }
  function pressKey(event: KeyboardEvent): void {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || !(key in PANS || key in ZOOMS || key === 'Home')) return;
    event.preventDefault();
    event.stopPropagation();
    const middle = [image.width / 2, image.height / 2] as const;
    if (key === 'Home') plot.fit();
    else plot.steer(ZOOMS[key] ?? 1, middle, PANS[key]);
    onPoint(plot.raster.nearest(...middle));
  }
  const release = ({ pointerId }: PointerEvent): boolean => pointers.delete(pointerId);

  return (
    <div class="profile-chart">
      <Axes {...props} />
      <canvas
        ref={canvas}
        width={image.width}
        height={image.height}
        tabIndex={0}
        role="img"
        aria-label="Height against distance. Arrow keys pan, plus and minus zoom, Home shows all."
        onPointerDown={press}
        onPointerMove={move}
        onPointerUp={release}
        onPointerCancel={release}
        onWheel={scroll}
        onDblClick={() => plot.fit()}
        onKeyDown={pressKey}
      />
    </div>
  );
}
