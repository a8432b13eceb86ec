import { Zone } from '@marquise/types/internal';

const DAY_SECONDS = 86_400;
const OFFSET = /^(?:UTC?|GMT|Z)?(?:\s*([+-])(\d\d?)(?::?([0-5]\d))?)?$/i;
/** Hours east of UTC. CST, IST, BST and the like are missing because each stands for several zones. */
const ABBREVIATIONS = new Map(
  Object.entries({
    ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: 3, SAST: 2 },
    ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10 },
    ...{ SGT: 8, HKT: 8, JST: 9, KST: 9, AWST: 8, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  }),
);

/** The instants at which clocks showed a time, earliest first: none or two when they were changed. All in seconds. */
export type WallZone = (wall: number) => number[];

const known = new Map<string, WallZone | undefined>();

/** For an offset such as +02:00, or a name such as Europe/Berlin. */
export function zoneNamed(name: string): WallZone | undefined {
  if (known.size > 1000) known.clear();
  if (!known.has(name)) known.set(name, fixedZone(name) ?? regionalZone(name));
  return known.get(name);
}

function fixedZone(name: string): WallZone | undefined {
  const [match, sign, hours = '0', minutes = '0'] = OFFSET.exec(name) ?? [];
  const east = match ? (sign === '-' ? -1 : 1) * (Number(hours) + Number(minutes) / 60) : ABBREVIATIONS.get(name);
  if (east === undefined || Math.abs(east) > 18) return undefined;
  const offset = Math.round(east * 3600);
  return (wall) => [wall - offset];
}

function regionalZone(name: string): WallZone | undefined {
  if (!name.includes('/')) return undefined;
  let offsets: Zone;
  try {
    offsets = new Zone(name);
  } catch {
    return undefined;
  }
  const offsetAt = (instant: number): number => offsets.offsetAt(1000 * instant) / 1000;
  return (wall) => {
    const [before, after] = [offsetAt(wall - DAY_SECONDS), offsetAt(wall + DAY_SECONDS)];
    if (before === after) return [wall - before];
    return [before, after].filter((offset) => offsetAt(wall - offset) === offset).map((offset) => wall - offset);
  };
}
