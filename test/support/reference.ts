import { readFileSync } from 'node:fs';
import { autoType, csvParse } from 'd3-dsv';

/** The rows of a reference table, whose first line says where it comes from. */
export const rowsOf = (file) => csvParse(readFileSync(file, 'utf8').replace(/^#.*\n/, ''), autoType);
