// The calls that start a chain. Each has a method of the same name in builders/src.ts.
export { audio } from "./audio.ts";
export { camera } from "./camera.ts";
export { color } from "./color.ts";
export { fake } from "./fake.ts";
export { frames } from "./frames.ts";
export { image } from "./image.ts";
export { file } from "./media.ts";
export { merge } from "./merge.ts";
export { sequence } from "./sequence.ts";
export { slides } from "./slides.ts";
export { test } from "./pattern.ts";
export { uri } from "./uri.ts";
