/**
 * The levels of H.264, by table A-1 of ITU-T H.264.
 * @module
 */

/** Each with the most macroblocks a second, macroblocks a frame, and kilobits a second. */
const LEVELS = [
  ["4", 245_760, 8192, 20_000],
  ["4.1", 245_760, 8192, 50_000],
  ["4.2", 522_240, 8704, 50_000],
  ["5", 589_824, 22_080, 135_000],
  ["5.1", 983_040, 36_864, 240_000],
  ["5.2", 2_073_600, 36_864, 240_000],
  ["6", 4_177_920, 139_264, 240_000],
  ["6.1", 8_355_840, 139_264, 480_000],
] as const;
const HIGHEST = "6.2";

/** The lowest level that holds this video, from 4 up: every player of today takes level 4. */
export function h264Level(width: number, height: number, fps: number, kilobits: number): string {
  const [columns, rows] = [width, height].map((side) => Math.ceil(side / 16));
  const found = LEVELS.find(([, perSecond, perFrame, mostKilobits]) =>
    columns * rows <= perFrame && columns * rows * fps <= perSecond &&
    Math.max(columns, rows) ** 2 <= 8 * perFrame && kilobits <= mostKilobits
  );
  return found?.[0] ?? HIGHEST;
}
