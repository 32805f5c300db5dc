import { assert } from "@std/assert";
import { el, sink, src } from "gstpipe";
import { synthesize } from "../compiler/support.ts";
import { assertNear, packets } from "../still/support.ts";
import { scratch, until } from "../support/system.ts";
import { cover, tone } from "./support.ts";

Deno.test("in a stopped file, picture and sound end together", async (t) => {
  await using at = await scratch();
  const [aac, wav, image] = await Promise.all([
    tone(at("a.m4a"), 120, "-ar 8000"),
    tone(at("a.wav"), 1500, "-ar 2000"),
    cover(at("cover.png")),
  ]);
  const film = await synthesize(at("film.mp4"), ["color=s=32x32:d=120", "sine=r=8000:d=120"]);
  const slow = el.identity({ sleepTime: 4000 });
  const jobs = {
    "copied sound on moving video": src.test({ width: 32, height: 32 }).pipe(slow).audio(aac),
    "other sound on a film": src.file(film).pipe(slow).audio(wav),
    "a film with its own sound": src.file(film).pipe(slow),
    "a still that ends with its sound": src.image(image).audio(wav),
    "a still with a length of its own": src.image(image, { duration: "1500s" }).audio(wav),
  };
  for (const [name, job] of Object.entries(jobs)) {
    await t.step(name, async () => {
      const files = [at("out.mp4"), at("out.mkv")];
      await using running = await job.to(...files.map((file) => sink.file(file))).start();
      await until(async () => (await running.position() ?? 0) > 1000);
      await running.stop();
      for (const file of files) {
        const [picture, sound] = await Promise.all([packets(file, "V"), packets(file, "a")]);
        assert(picture.length > 1 && sound.at(-1)!.time < 1400);
        assertNear(sound.at(-1)!.time, picture.at(-1)!.time, 0.5);
      }
    });
  }
});
