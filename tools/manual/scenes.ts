/**
 * The drawings that the sample media are made of, as SVG of 640 by 360 units. Those that move take
 * the time in seconds.
 * @module
 */

const scene = (top: string, bottom: string, ...shapes: string[]) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="360" viewBox="0 0 640 360">
  <linearGradient id="sky" x2="0" y2="1">
    <stop stop-color="${top}"/><stop offset="0.75" stop-color="${bottom}"/>
  </linearGradient>
  <rect width="640" height="360" fill="url(#sky)"/>${shapes.join("")}</svg>`;

const disc = (fill: string, x: number, y: number, radius: number) =>
  `<circle fill="${fill}" cx="${x}" cy="${y}" r="${radius}"/>`;

const shape = (fill: string, path: string) => `<path fill="${fill}" d="${path}z"/>`;

/** Land or water from this outline down to the bottom. */
const ground = (fill: string, outline: string) => shape(fill, `${outline}V360H0`);

export const mountains = (): string =>
  scene(
    "#3a86c8",
    "#cfe8f5",
    disc("#fff6d6", 520, 70, 30),
    ground("#6c7fa3", "M0 240L130 110L220 200L340 60L500 230L570 170L640 230"),
    shape("#fff", "M340 60L295 112L325 104L345 125L362 102L392 115"),
    ground("#2a9d8f", "M0 270Q160 220 340 280T640 260"),
    ground("#1d6f66", "M0 330Q300 270 640 320"),
  );

export const dunes = (): string =>
  scene(
    "#e63946",
    "#ffd166",
    disc("#fff3c4", 200, 190, 56),
    ground("#e08e45", "M0 250Q140 190 330 240T640 200"),
    ground("#b5622d", "M0 290Q200 320 400 260T640 290"),
    ground("#7f3b1d", "M0 320Q180 290 640 350"),
  );

export function city(): string {
  const towers = [150, 210, 120, 180, 90, 200, 140, 170].map((top, index) => {
    const left = index * 80 + 6;
    const windows = Array.from({ length: 18 }, (_, at) => at).filter((at) =>
      (at * 7 + index) % 5 > 1
    )
      .map((at) =>
        shape(
          "#ffd166",
          `M${left + 10 + at % 3 * 19} ${top + 14 + Math.floor(at / 3) * 26}h10v13h-10`,
        )
      );
    return shape("#0b132b", `M${left} ${top}h68V360h-68`) + windows.join("");
  });
  return scene(
    "#14213d",
    "#7b5ea7",
    disc("#f1faee", 110, 64, 26),
    ...towers,
    ground("#0b132b", "M0 304H640"),
  );
}

export const boat = (time: number): string =>
  scene(
    "#457b9d",
    "#ffc58a",
    disc("#fff3c4", 470, 60 + time * 20, 36),
    ground("#1d5c87", "M0 250H640"),
    `<g transform="translate(${70 + time * 62} 268) rotate(${4 * Math.sin(time * 3)})">`,
    shape("#fff", "M2 -14V-120L62 -14"),
    shape("#fca311", "M-4 -14V-96L-46 -14"),
    shape("#e63946", "M-58 -8H68L46 18H-40"),
    "</g>",
    ground("#14456b", `M${-time * 20 % 80 - 80} 284${"q20 -10 40 0t40 0".repeat(11)}`),
  );

export const speaker = (time: number): string =>
  scene(
    "#2a9d8f",
    "#8fd3c7",
    shape("#f1faee", "M440 50h160v120h-160"),
    ...[40, 65, 55, 90].map((tall, index) => {
      const grown = tall * Math.min(1, 0.2 + time / 3);
      return shape("#fca311", `M${458 + index * 33} 158h24v${-grown}h-24`);
    }),
    `<g transform="rotate(${2 * Math.sin(time * 2)} 320 360)">`,
    shape("#14213d", "M205 380Q205 232 320 232T435 380"),
    disc("#3d2b1f", 320, 140, 72),
    disc("#e0a878", 320, 162, 62),
    disc("#14213d", 298, 154, 6),
    disc("#14213d", 342, 154, 6),
    shape("#7f1d1d", `M300 188Q320 ${206 + 10 * Math.sin(time * 17)} 340 188`),
    "</g>",
  );
