export interface Figure {
  name: string;
  measured: number;
  baseline: number;
  unit: "ms" | "kB";
  /** The highest ratio of measured to baseline that meets the target. */
  atMost: number;
  note?: string;
}

export function print({ name, measured, baseline, unit, atMost, note }: Figure): void {
  const ratio = measured / baseline;
  const amount = (value: number) => `${value.toFixed(1)} ${unit}`.padStart(11);
  const verdict = `target <= ${atMost}  ${ratio <= atMost ? "met" : "MISSED"}${note ? `  (${note})` : ""}`;
  console.log(
    `${name.padEnd(58)}${amount(measured)}  baseline${amount(baseline)}  ratio ${ratio.toFixed(3)}  ${verdict}`,
  );
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
