import { nearest } from '../text/nearest.js';

/** A first line of prose. One that starts like a key is left to fail: it may be a setting that lacks its colon. */
function isTitle(line: string, knownKeys: readonly string[]): boolean {
  if (/^\s*[#{[%-]/.test(line) || /[:=]/.test(line)) return false;
  return nearest(line.trim().split(/\s+/)[0] ?? '', knownKeys).edits > 1;
}

/** Undoes what editors, mail and web pages do to YAML and JSON. Every line keeps its number. */
export function tidy(raw: string, knownKeys: readonly string[]): string {
  const lines = raw
    .replace(/[\ufeff\u200b]/g, '')
    .replaceAll('\x1a', '')
    .replaceAll('\u00a0', ' ')
    .replace(/\u2212(?=\d)/g, '-')
    .split(/\r*\n|\r/)
    .map((line) => (/^\s*(\/\/.*)?$/.test(line) ? '' : line));
  const first = lines.findIndex((line) => line !== '');
  if (first >= 0 && isTitle(lines[first] as string, knownKeys)) lines[first] = '';
  return lines.join('\n');
}
