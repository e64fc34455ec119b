/** For `toEqual` and `toMatchObject`: a number within a tolerance. */
export const near = (expected, within) => ({
  $$typeof: Symbol.for('jest.asymmetricMatcher'),
  asymmetricMatch: (value) => typeof value === 'number' && Math.abs(value - expected) <= within,
  toString: () => 'near',
  toAsymmetricMatcher: () => `${expected} ± ${within}`,
});
