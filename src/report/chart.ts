export interface Axis {
  readonly label: string;
  readonly isLog?: boolean;
  /** Whether ticks stand only at whole numbers. */
  readonly isWhole?: boolean;
  readonly domain?: readonly [number, number];
}

export interface Point {
  readonly x: number;
  readonly y: number;
  /** Written beside a dot. */
  readonly label?: string;
}

export interface Series {
  readonly name: string;
  /** A step holds its value up to the next point. Bars are those of a histogram, evenly spaced and centred on x. */
  readonly kind: 'line' | 'step' | 'dots' | 'bars';
  readonly points: readonly Point[];
}

/** A plot as plain data, for the workbench and for reports alike. */
export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}
