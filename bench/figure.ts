export interface Figure {
  name: string;
  measured: number;
  baseline: number;
  unit: string;
  /** The bound on measured / baseline. */
  target: { atLeast: number } | { atMost: number };
  note?: string;
}

export function print({ name, measured, baseline, unit, target, note }: Figure): void {
  const ratio = measured / baseline;
  const [bound, met] =
    "atLeast" in target
      ? [`>= ${target.atLeast}`, ratio >= target.atLeast]
      : [`<= ${target.atMost}`, ratio <= target.atMost];
  const amount = (value: number) => `${value.toFixed(value < 10 ? 2 : 1)} ${unit}`.padStart(12);
  const verdict = `target ${bound}  ${met ? "met" : "MISSED"}${note ? `  (${note})` : ""}`;
  console.log(
    `${name.padEnd(62)}${amount(measured)}  baseline${amount(baseline)}  ratio ${ratio.toFixed(3)}  ${verdict}`,
  );
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
