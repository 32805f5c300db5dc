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
  assertEquals(listed(playlist).length, 3);
  const segments = namesIn(files("100%d/new")).filter((name) => name.endsWith(".ts"));
  assert(segments.length <= 7, `${segments}`);
  for (const name of listed(playlist)) assertMatch(name, /^[\w.-]+$/);
  const { frames, audio } = await probe(files(`100%d/new/${listed(playlist)[0]}`));
  assertEquals([frames, audio.codec_name], [25, "aac"]);
});

Deno.test("a second run numbers on, and leaves only its own segments and others' files", async () => {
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
  assertMatch(read(playlist), /MEDIA-SEQUENCE:1\n[^]*#EXT-X-DISCONTINUITY\n#EXTINF:/);
  assertEquals((await probe(playlist)).frames, 30);
});

Deno.test("a restart keeps a recent run's segments listed, and never lists another's file", async () => {
  await using files = await scratch();
  const playlist = files("index.m3u8");
  const open = src.test({ duration: "1s" }).to(sink.hls(playlist, { ends: false }));
  await open.run();
  const [first] = listed(playlist);
  await open.run();
  assertMatch(read(playlist), /SEQUENCE:0\n[^]*\.ts\n#EXT-X-DISCONTINUITY\n.*\n.*\.ts\n$/);
  assertEquals([listed(playlist).length, listed(playlist)[0]], [2, first]);

  Deno.writeTextFileSync(files("keep.ts"), "");
  Deno.writeTextFileSync(playlist, `${read(playlist)}#EXTINF:1,\nkeep.ts\n`);
  await open.run();
  assertMatch(read(playlist), /MEDIA-SEQUENCE:3\n#EXT-X-DISCONTINUITY-SEQUENCE:1\n/);
  assertEquals(files.list(), [...listed(playlist), "index.m3u8", "keep.ts"]);
});

Deno.test("a folder that is removed or blocked costs a warning, and no other sink", async () => {
  await using files = await scratch();
  const [folder, playlist] = [files("live"), files("live/index.m3u8")];
  const warnings: string[] = [];
  await using running = await src.test({ live: true })
    .to(sink.hls(playlist, { segment: "1s" }), sink.file(files("all.mkv")))
    .start({ onWarning: ({ message }) => warnings.push(message) });
  await until(() => listed(playlist).length > 0);
  await until(() => {
    // The sink may make the folder again in between.
    Deno.renameSync(folder, files(crypto.randomUUID()));
    return Deno.writeTextFile(folder, "in the way").then(() => true, () => false);
  });
  await until(() => warnings.some((text) => /is lost: Not a directory/.test(text)));
  Deno.removeSync(folder);
  await until(() => listed(playlist).length > 0);
  await running.stop();
  assertMatch(read(playlist), /MEDIA-SEQUENCE:[1-9][^]*#EXT-X-DISCONTINUITY\n/);
  assert((await probe(playlist)).frames > 0);
  const { frames, seconds } = await probe(files("all.mkv"));
  assert(seconds > 3 && frames > seconds * 29, `${frames} frames in ${seconds} s`);
});

Deno.test("a folder that cannot be made, or an odd segment length, is a clear error", async () => {
  await using files = await scratch();
  Deno.writeTextFileSync(files("file"), "");
  const pipeline = src.test().to(sink.hls(files("file/index.m3u8")));
  await assertRejects(() => pipeline.run(), PipelineError, "Cannot write the playlist");
  assertThrows(() => sink.hls("a.m3u8", { segment: "1.5s" }), OptionError, "whole number of sec");
});
