// The calls that a chain passes through. Each has a method of the same name in builders/chain.ts.
export { audio } from "./audio.ts";
export { caps } from "./caps.ts";
export { clock } from "./clock.ts";
export { convert } from "./convert.ts";
export { countdown } from "./countdown.ts";
export { fade } from "./fade.ts";
export { fallback } from "./fallback.ts";
export { linkAll } from "./link_all.ts";
export { mix } from "./mix.ts";
export { overlay } from "./overlay.ts";
export { queue } from "./queue.ts";
export { resize } from "./resize.ts";
export { subtitles } from "./subtitles.ts";
export { tee } from "./tee.ts";
export { text } from "./text.ts";
export { volume } from "./volume.ts";
