export interface Figure {
  name: string;
  unit: string;
  measured: number;
  baseline: number;
  /** The bound on measured / baseline. */
  target: { atLeast: number } | { atMost: number };
}

export function lineOf({ name, unit, measured, baseline, target }: Figure): string {
  const ratio = measured / baseline;
  const [bound, met] =
    "atLeast" in target
      ? [`>= ${target.atLeast}`, ratio >= target.atLeast]
      : [`<= ${target.atMost}`, ratio <= target.atMost];
  const amount = (value: number) => `${value.toFixed(value < 10 ? 2 : 0)} ${unit}`.padStart(11);
  const verdict = met ? "met" : "MISSED";
  return `${name.padEnd(48)} ${amount(measured)}  baseline ${amount(baseline)}  ratio ${ratio.toFixed(2)}  target ${bound}  ${verdict}`;
}
