export { factor, substitute } from './cholesky';
export { addToEntry, fillRow } from './fill';
export { radiate } from './radiate';

/** The kernel's own constants lie below this address. */
export function firstFreeByte(): usize {
  return __heap_base;
}
