import { steps } from '../../base/maths/numbers.js';
import type { Vector } from '../../base/maths/vector.js';

/** A left-handed helix along +z, which starts on +y at the top of its feed wire. */
export interface Helix {
  diameterMm: number;
  wireDiameterMm: number;
  feedHeightMm: number;
  segmentsPerTurn: number;
  /** From the feed upwards. */
  sections: { turns: number; pitchMm: number }[];
}

/** The paper prints both 61.8 mm and a circumference that means 68.1 mm. Its own simulations fit the second. */
export const BUILT = {
  diameterMm: 68.1,
  turns: 11,
  pitchMm: 46,
  wireDiameterMm: 1,
  lengthMm: 506,
  stowedMm: 27.5,
  stopsMm: [27.5, 90, 300, 420, 506],
};

/** The feed's height is our choice. */
export const DEPLOYED: Helix = {
  diameterMm: BUILT.diameterMm,
  wireDiameterMm: BUILT.wireDiameterMm,
  feedHeightMm: 8,
  segmentsPerTurn: 20,
  sections: [{ turns: BUILT.turns, pitchMm: BUILT.pitchMm }],
};

/** The two ways that the coil may sit part-way. */
export const COILS = ['even', 'packed'] as const;
export type Coil = (typeof COILS)[number];

export const PACKED_PITCH_MM = 3;

export function helixAt(lengthMm: number, coil: Coil, packedPitchMm = PACKED_PITCH_MM): Helix {
  const { turns, pitchMm, diameterMm } = BUILT;
  if (coil === 'even') {
    // The wire keeps its length, so the coil widens as it shortens.
    const squeezed = Math.sqrt((Math.PI * diameterMm) ** 2 + pitchMm ** 2 - (lengthMm / turns) ** 2) / Math.PI;
    return { ...DEPLOYED, diameterMm: squeezed, sections: [{ turns, pitchMm: lengthMm / turns }] };
  }
  const out = (lengthMm - turns * packedPitchMm) / (pitchMm - packedPitchMm);
  return {
    ...DEPLOYED,
    sections: [
      { turns: out, pitchMm },
      { turns: turns - out, pitchMm: packedPitchMm },
    ],
  };
}

/** The first part of a turn lies on a 1 mm spacer, as on the flight model. */
export const withFlatStart = (flatTurns: number): Helix => ({
  ...DEPLOYED,
  feedHeightMm: 1 + BUILT.wireDiameterMm / 2,
  sections: [
    { turns: flatTurns, pitchMm: 0 },
    { turns: BUILT.turns - flatTurns, pitchMm: BUILT.pitchMm },
  ],
});

/** The corners of its straight segments, in millimetres. */
export function pointsOf({ diameterMm, feedHeightMm, segmentsPerTurn, sections }: Helix): Vector[] {
  const total = sections.reduce((sum, { turns }) => sum + turns, 0);
  return steps(0, total, Math.round(total * segmentsPerTurn)).map((turn) => {
    let [z, left] = [feedHeightMm, turn];
    for (const { turns, pitchMm } of sections) {
      z += Math.min(left, turns) * pitchMm;
      left = Math.max(0, left - turns);
    }
    return [(diameterMm / 2) * Math.sin(2 * Math.PI * turn), (diameterMm / 2) * Math.cos(2 * Math.PI * turn), z];
  });
}
