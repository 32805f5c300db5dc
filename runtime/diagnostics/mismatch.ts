/**
 * Words for two sides whose caps have nothing in common.
 * @module
 */

const LONGEST = 320;

/** Caps without their type marks, with long lists cut short. */
function brief(caps: string): string {
  const plain = caps.replace(/=\(\w+\)/g, "=").replace(/, multiview-\w+=(\{[^}]*\}|[^,;]*)/g, "")
    .replace(/\{ ((?:[^,{}]+, ){8})[^{}]*\}/g, "{ $1… }");
  const unique = [...new Set(plain.split(/; ?/))].join("; ");
  return unique.length > LONGEST ? `${unique.slice(0, LONGEST)}…` : unique;
}

function cure(offered: string, wanted: string): string {
  const [from, to] = [offered, wanted].map((caps) => /^(\w+)\/([\w-]+)/.exec(caps) ?? []);
  if (from[1] !== to[1] && [from[1], to[1]].includes("audio")) {
    return "One side is audio and the other is not: use elements of the same kind.";
  }
  if (from[2] === to[2]) {
    return "Put .convert(), .convert({ fps }) or .resize() between them, or ask for other caps.";
  }
  return `Put ${
    from[2] === "x-raw" ? "an encoder" : "a decoder"
  } between them, or ask for other caps.`;
}

/** Says what each side has, and what to do. */
export function mismatch(source: string, offered: string, sink: string, wanted: string): string {
  return `cannot agree on caps. ${cure(offered, wanted)}\n` +
    `  ${source} gives: ${brief(offered)}\n  ${sink} takes: ${brief(wanted)}`;
}
