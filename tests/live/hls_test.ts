import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { OptionError, PipelineError, sink, src } from "../../mod.ts";
import { probe } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";
import { draw, tone } from "./support.ts";

function read(playlist: string): string {
  try {
    return Deno.readTextFileSync(playlist);
  } catch {
    return ""; // not written yet
  }
}

function listed(playlist: string): string[] {
  return read(playlist).match(/^.*\.ts$/gm) ?? [];
}

function namesIn(path: string): string[] {
  return [...Deno.readDirSync(path)].map(({ name }) => name).sort();
}

Deno.test("HLS keeps a bounded window in a new folder, and ends it on stop", async () => {
  await using files = await scratch();
  const playlist = files("100%d/new/a %s#.m3u8");
  await using running = await src.image(await draw(files("a"), "testsrc"))
    .audio(await tone(files("a.wav"), 120))
    .to(sink.hls(playlist, { segment: "1s", window: 2 })).start();
  await until(() => Number(read(playlist).match(/SEQUENCE:(\d+)/)?.[1]) >= 5);
  assertEquals(read(playlist).includes("ENDLIST"), false);
  await running.stop();

  assertMatch(read(playlist), /TARGETDURATION:1\n[^]*#EXT-X-ENDLIST\s*$/);
  assertEquals(listed(playlist).length, 2);
  const segments = namesIn(files("100%d/new")).filter((name) => name.endsWith(".ts"));
  assert(segments.length <= 6, `${segments}`);
  for (const name of listed(playlist)) assertMatch(name, /^[\w.-]+$/);
  const { frames, audio } = await probe(files(`100%d/new/${listed(playlist)[0]}`));
  assertEquals([frames, audio.codec_name], [25, "aac"]);
});

Deno.test("a second run clears the first one's segments, and nothing else", async () => {
  await using files = await scratch();
  const playlist = files("index.m3u8");
  const others = ["index-00001.ts", "other-0123456789ab-00001.ts"];
  for (const name of others) Deno.writeTextFileSync(files(name), "");
  const pipeline = src.test({ duration: "1s" }).to(sink.hls(playlist));
  await pipeline.run();
  const first = listed(playlist);
  await pipeline.run();
  assertEquals(listed(playlist).filter((name) => first.includes(name)), []);
  assertEquals(files.list(), [...others, "index.m3u8", ...listed(playlist)].sort());
  assertEquals((await probe(playlist)).frames, 30);
});

Deno.test("a folder that cannot be made, or an odd segment length, is a clear error", async () => {
  await using files = await scratch();
  Deno.writeTextFileSync(files("file"), "");
  const pipeline = src.test().to(sink.hls(files("file/index.m3u8")));
  await assertRejects(() => pipeline.run(), PipelineError, "Cannot write the playlist");
  assertThrows(() => sink.hls("a.m3u8", { segment: "1.5s" }), OptionError, "whole number of sec");
});
