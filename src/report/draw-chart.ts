import { dot, gridY, line, type Markish, plot, rectY, type ScaleOptions, text } from '@observablehq/plot';
import { withCommas } from '../base/text.js';
import type { Axis, Chart, Point, Series } from './chart.js';

/** Series differ in dash and symbol as well as in colour. A page may set the colours, as for a dark theme. */
const STYLES = [
  { colour: 'var(--series-1, #0b5cad)', dash: undefined, symbol: 'circle', key: '●' },
  { colour: 'var(--series-2, #c2410c)', dash: '6 4', symbol: 'square', key: '■' },
  { colour: 'var(--series-3, #0f766e)', dash: '2 3', symbol: 'triangle', key: '▲' },
  { colour: 'var(--series-4, #7e22ce)', dash: '9 3 2 3', symbol: 'diamond', key: '◆' },
] as const;
/** A line with more points than this gets no symbols. */
const MOST_MARKED = 40;

function marksOf({ kind, points }: Series, index: number): Markish[] {
  const { colour, dash, symbol } = STYLES[index % STYLES.length];
  const data = [...points];
  const place = { x: 'x', y: 'y' };
  if (kind === 'bars') {
    const half = points.length > 1 ? (points[1].x - points[0].x) / 2 : 0.5;
    const sides = { x1: ({ x }: Point) => x - half, x2: ({ x }: Point) => x + half };
    return [rectY(data, { ...sides, y: 'y', fill: colour, fillOpacity: 0.35, stroke: colour, strokeDasharray: dash })];
  }
  const curve = kind === 'step' ? 'step-after' : 'linear';
  return [
    kind === 'dots' ? null : line(data, { ...place, curve, stroke: colour, strokeWidth: 2, strokeDasharray: dash }),
    kind === 'dots' || data.length <= MOST_MARKED ? dot(data, { ...place, symbol, fill: colour, r: 3.5 }) : null,
    text(
      data.filter(({ label }) => label),
      { ...place, text: 'label', textAnchor: 'start', dx: 7, dy: 7 },
    ),
  ];
}

function scaleOf({ label, isLog, isWhole, domain }: Axis): ScaleOptions {
  const wholeTicks = (value: number) => (Number.isInteger(value) ? withCommas(value) : '');
  return {
    label,
    domain,
    labelArrow: 'none',
    nice: !domain && !isLog,
    type: isLog ? 'log' : 'linear',
    ...(isWhole && !isLog && { tickFormat: wholeTicks }),
  };
}

/** A figure with its caption and legend. All text in it stays text. */
export function drawChart({ title, x, y, series }: Chart, document: Document, width: number): HTMLElement {
  const add = (parent: Element, tag: string, content = '') =>
    parent.appendChild(Object.assign(document.createElement(tag), { textContent: content }));
  const figure = document.createElement('figure');
  const caption = add(figure, 'figcaption');
  add(caption, 'b', title);
  for (const [index, { name }] of series.length > 1 ? series.entries() : []) {
    const { colour, key } = STYLES[index % STYLES.length];
    const entry = add(caption, 'span');
    add(entry, 'i', key).setAttribute('style', `color: ${colour}; font-style: normal`);
    entry.append(` ${name}`);
  }
  figure.append(
    plot({
      ...{ document, width, height: Math.round(Math.min(320, Math.max(220, width / 2))), ariaLabel: title },
      ...{
        marginLeft: 52,
        marginRight: 28,
        marginTop: 28,
        marginBottom: 40,
        style: 'font-size: 12px; overflow: visible',
      },
      x: { ...scaleOf(x), labelAnchor: 'center', inset: 6 },
      y: { ...scaleOf(y), insetTop: 6 },
      marks: [gridY(), ...series.flatMap(marksOf)],
    }),
  );
  return figure;
}
