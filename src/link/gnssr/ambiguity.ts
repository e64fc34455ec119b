import type { Cells } from './cells.js';
import type { Correlation } from './signals.js';

export const ROWS_PER_CHIP = 64;

/**
 * The cells summed through the ambiguity function: a row of Dopplers for each delay. Each cell is visited once, and
 * shared between two rows of a fine delay grid; the code's correlation is then applied to the rows. `delaysChips` must
 * lie on that grid.
 */
export function sumCells(
  cells: Cells,
  correlation: Correlation,
  coherentS: number,
  delaysChips: readonly number[],
  dopplersHz: readonly number[],
): number[][] {
  const width = dopplersHz.length;
  const reach = correlation.reachChips * ROWS_PER_CHIP;
  const rows = Math.round(Math.max(...delaysChips) * ROWS_PER_CHIP) + reach + 2;
  const fine = new Float64Array((rows + 1) * width);
  const angles = Float64Array.from(dopplersHz, (hz) => Math.PI * hz * coherentS);
  const [sines, cosines] = [angles.map(Math.sin), angles.map(Math.cos)];
  for (let cell = 0; cell < cells.count; cell++) {
    const place = (cells.delayChips[cell] as number) * ROWS_PER_CHIP;
    if (place >= rows) continue;
    const row = Math.floor(place);
    const later = (cells.weight[cell] as number) * (place - row);
    const earlier = (cells.weight[cell] as number) - later;
    const angle = Math.PI * (cells.dopplerHz[cell] as number) * coherentS;
    const sin = Math.sin(angle);
    const cos = Math.cos(angle);
    for (let column = 0, at = row * width; column < width; column++, at++) {
      const apart = (angles[column] as number) - angle;
      const sinc =
        Math.abs(apart) < 1e-6 ? 1 : ((sines[column] as number) * cos - (cosines[column] as number) * sin) / apart;
      fine[at] = (fine[at] as number) + earlier * sinc * sinc;
      fine[at + width] = (fine[at + width] as number) + later * sinc * sinc;
    }
  }
  const kernel = Float64Array.from({ length: reach + 1 }, (_, row) => correlation.at(row / ROWS_PER_CHIP) ** 2);
  return delaysChips.map((chips) => {
    const centre = Math.round(chips * ROWS_PER_CHIP);
    return dopplersHz.map((_, column) => {
      let sum = 0;
      for (let row = Math.max(0, centre - reach); row <= centre + reach; row++)
        sum += (fine[row * width + column] as number) * (kernel[Math.abs(row - centre)] as number);
      return sum;
    });
  });
}
