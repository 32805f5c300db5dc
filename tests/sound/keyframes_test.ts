import { assert, assertEquals } from "@std/assert";
import { sink, src } from "gstpipe";
import { packets } from "../still/support.ts";
import { scratch, succeed } from "../support/system.ts";
import { cover, tone } from "./support.ts";

/** The keyframe marks of a track's simple blocks. ffprobe calls all sound keyframes, marked or not. */
async function marks(path: string, stream: "V" | "a") {
  const { stdout } = await succeed("ffprobe", [
    ...["-v", "error", "-select_streams", stream, "-show_entries", "packet=pos", "-of", "json"],
    path,
  ]);
  const bytes = await Deno.readFile(path);
  // A packet's place is that of its block's track number. Its time and its flags follow.
  return JSON.parse(stdout).packets.map(({ pos }: { pos: string }) => bytes[+pos + 3] >= 0x80);
}

Deno.test("Matroska and WebM mark sound as keyframes, and no more of the video", async () => {
  await using at = await scratch();
  const files = [at("out.webm"), at("out.mkv")];
  await src.image(await cover(at("cover.png"))).audio(await tone(at("a.wav"), 3))
    .to(...files.map((file) => sink.file(file, { keyframeInterval: "2s" }))).run();
  for (const file of files) {
    // A first or last packet of another length is in a block group, which needs no mark.
    const sound = (await marks(file, "a")).slice(1, -1);
    assert(sound.length > 100 && sound.every(Boolean));
    const keys = (await packets(file)).filter(({ key }) => key).map(({ time }) => time);
    assertEquals(keys, [0, 2]);
    assertEquals((await marks(file, "V")).filter(Boolean).length, 2);
  }
});
