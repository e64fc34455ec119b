/** A gate closes the moment a reading is outside its limit, and is slower to open again. */
export interface Gate {
  open: boolean;
  /** Since when readings have been inside the limit; null while they are outside. */
  insideSinceMs: number | null;
}

/** How far inside its limit a reading must come to reopen a gate at once. */
export const HYSTERESIS = { batteryMv: 100, tempC: 2, spinFraction: 0.1 };

/** A reading that is inside the limit but not past the margin must not close the gate for good. */
export const STEADY_MS = 60_000;

/** `slack` is how far the reading is inside its limit, in the unit of `margin`; negative if outside. */
export function stepGate(before: Gate | null, slack: number, margin: number, nowMs: number): Gate {
  if (slack < 0) return { open: false, insideSinceMs: null };
  if (before?.open) return before;
  const insideSinceMs = before?.insideSinceMs ?? nowMs;
  return { open: before === null || slack >= margin || nowMs - insideSinceMs >= STEADY_MS, insideSinceMs };
}
