// Every snippet of the tutorial and the cookbook runs, and makes what its picture shows.
import { assert, assertEquals } from "@std/assert";
import { picture, probe } from "../support/ffmpeg.ts";
import { ROOT, scratch } from "../support/system.ts";
import { follow, LESSONS, picturesIn, takePicture } from "./lessons.ts";

/** The mean difference, in levels, that another encoder or font may make. */
const TOLERANCE = 3;

for (const { title, text } of LESSONS) {
  Deno.test(title, async () => {
    await using folder = await scratch();
    const printed = await follow(text, folder);
    if (text.includes("console.log")) assert(/\d+ ms/.test(printed), printed);
    for (const [, name] of text.matchAll(/(?:sink\.file\("|file: )([\w-]+\.\w+)/g)) {
      const { frames, audio } = await probe(folder(name));
      assert(frames > 0 || Number(audio.nb_read_frames) > 0, name);
    }
    for (const [, name] of text.matchAll(/sink\.\w+\("(\w+)\//g)) {
      assert([...Deno.readDirSync(folder(name))].length > 0, name);
    }
    for (const { path, frames } of picturesIn(text)) {
      await takePicture(frames, folder, folder("now.jpg"));
      const [now, shown] = await Promise.all([picture(folder("now.jpg")), picture(path)]);
      const sum = now.data.reduce((all, value, at) => all + Math.abs(value - shown.data[at]), 0);
      assert(sum / shown.data.length < TOLERANCE, `${path} is stale: run tools/render_pictures.ts`);
    }
  });
}

Deno.test("every picture in docs/pictures comes from a snippet", () => {
  const folder = `${ROOT}/docs/pictures`;
  assertEquals(
    [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`).sort(),
    LESSONS.flatMap(({ text }) => picturesIn(text)).map(({ path }) => path).sort(),
  );
});
