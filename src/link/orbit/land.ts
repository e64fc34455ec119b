import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json' with { type: 'json' };

type Ring = [lonDeg: number, latDeg: number][];
type Topology = Parameters<typeof feature>[0];

/** Rings that cross the date line are unrolled, so a longitude may pass ±180°. One round a pole is closed through it. */
function unrolled(ring: Ring): Ring {
  let shift = 0;
  const points = ring.map(([lon, lat], at): Ring[number] => {
    shift -= 360 * Math.round((lon - (ring[at - 1]?.[0] ?? lon)) / 360);
    return [lon + shift, lat];
  });
  const [first, last] = [points[0] as Ring[number], points.at(-1) as Ring[number]];
  return shift === 0 ? points : [...points, [last[0], -90], [first[0], -90], first];
}

let rings: Ring[] | undefined;

/** Natural Earth's 1:110 million land, which is in the public domain. */
export function coastlines(): Ring[] {
  const topology = world as unknown as Topology;
  rings ??= (
    feature(topology, topology.objects.land as never) as unknown as {
      features: { geometry: { coordinates: Ring[][] } }[];
    }
  ).features.flatMap(({ geometry }) => geometry.coordinates.flat().map(unrolled));
  return rings;
}

const ROWS_PER_DEG = 4;
const crossingsByRow = new Map<number, number[][]>();

/** Good to about 30 km. Ice sheets count as land, and sea ice as sea. */
export function isLand(latDeg: number, lonDeg: number): boolean {
  const row = Math.floor(latDeg * ROWS_PER_DEG);
  const lat = (row + 0.5) / ROWS_PER_DEG;
  const crossings =
    crossingsByRow.get(row) ??
    coastlines()
      .map((ring) =>
        ring.slice(1).flatMap(([x1, y1], at) => {
          const [x0, y0] = ring[at] as Ring[number];
          return y0 > lat === y1 > lat ? [] : x0 + ((lat - y0) / (y1 - y0)) * (x1 - x0);
        }),
      )
      .filter(({ length }) => length > 0);
  crossingsByRow.set(row, crossings);
  let inside = false;
  for (const ring of crossings)
    for (const turn of [-360, 0, 360]) for (const lon of ring) if (lon < lonDeg + turn) inside = !inside;
  return inside;
}
