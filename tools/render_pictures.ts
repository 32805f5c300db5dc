/**
 * Runs the snippets of the tutorial and the cookbook, and writes docs/pictures/ from their results.
 *
 * Usage: deno run -A tools/render_pictures.ts
 * @module
 */
import { follow, LESSONS, picturesIn, takePicture } from "../tests/manual/lessons.ts";
import { scratch } from "../tests/support/system.ts";

for (const { text } of LESSONS) {
  const pictures = picturesIn(text);
  if (pictures.length === 0) continue;
  await using folder = await scratch();
  await follow(text, folder);
  for (const { path, frames } of pictures) await takePicture(frames, folder, path);
}
