import type { sumCells } from '../src/link/gnssr/ambiguity.js';
import { sinc } from '../src/link/gnssr/signals.js';

/** The integral as it is written: for each bin of the map, a sum over the cells, skipping those out of the code's reach. */
export const directSum: typeof sumCells = (
  { count, delayChips, dopplerHz, weight },
  correlation,
  coherentS,
  delays,
  dopplers,
) =>
  delays.map((chips) =>
    dopplers.map((hz) => {
      let sum = 0;
      for (let cell = 0; cell < count; cell++) {
        const apart = chips - (delayChips[cell] as number);
        if (Math.abs(apart) >= correlation.reachChips) continue;
        sum +=
          (weight[cell] as number) *
          (correlation.at(apart) * sinc((hz - (dopplerHz[cell] as number)) * coherentS)) ** 2;
      }
      return sum;
    }),
  );

/** The largest difference, over every bin within 40 dB of the peak. */
export function worstDb(map: number[][], reference: number[][]): number {
  const [ours, theirs] = [map.flat(), reference.flat()];
  const floor = Math.max(...theirs) * 1e-4;
  return Math.max(
    ...theirs.map((watts, at) => (watts < floor ? 0 : Math.abs(10 * Math.log10((ours[at] as number) / watts)))),
  );
}
