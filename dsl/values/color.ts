const NAMED: ReadonlyMap<string, string> = new Map(Object.entries({
  black: "#000000",
  silver: "#c0c0c0",
  gray: "#808080",
  grey: "#808080",
  white: "#ffffff",
  maroon: "#800000",
  red: "#ff0000",
  purple: "#800080",
  fuchsia: "#ff00ff",
  magenta: "#ff00ff",
  green: "#008000",
  lime: "#00ff00",
  olive: "#808000",
  yellow: "#ffff00",
  navy: "#000080",
  blue: "#0000ff",
  teal: "#008080",
  aqua: "#00ffff",
  cyan: "#00ffff",
  orange: "#ffa500",
  transparent: "#00000000",
}));

/**
 * Turns a CSS colour (`#rgb`, `#rgba`, `#rrggbb`, `#rrggbbaa` or a basic name) into GStreamer's
 * `0xAARRGGBB`. Gives `undefined` for anything else.
 */
export function parseColor(color: string): string | undefined {
  const lower = color.toLowerCase();
  const digits = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(NAMED.get(lower) ?? lower)?.[1];
  if (digits === undefined) return undefined;
  const full = digits.length <= 4 ? digits.replace(/./g, "$&$&") : digits;
  return `0x${full.slice(6) || "ff"}${full.slice(0, 6)}`;
}
