import { assertEquals } from "@std/assert";
import { sink, src } from "gstpipe";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";
import { assertNear, assertOrdinary, frameHashes, packets, photograph } from "./support.ts";

/** Silence and then noise, so that a length guessed from the first bit rate is far off. */
async function song(path: string, seconds: number, ...options: string[]) {
  const sound = `aevalsrc='gt(t,1)*random(0)/4':d=${seconds}:s=44100`;
  await ffmpeg("-f", "lavfi", "-i", sound, ...options, path);
  return path;
}

/** The length of a file's sound, by decoding all of it. */
async function soundLength(path: string) {
  const { bytes } = await ffmpeg("-i", path, ..."-vn -ac 1 -ar 8000 -f u8 -".split(" "));
  return bytes.length / 8000;
}

/** An AAC encoder adds one packet at the start, and fills up its last. */
const AAC_SLACK = 2 * 1024 / 44100;

Deno.test("a cover ends within a frame of its song, in every audio format", async (t) => {
  await using at = await scratch();
  const cover = await photograph(at("cover.jpg"));
  const withArt = ["-i", cover, "-map", "0", "-map", "1", "-c:v", "copy"];
  const songs = {
    "variable.mp3": [...withArt, "-q:a", "2", "-write_xing", "0"],
    "aac.m4a": [],
    "alac.m4a": ["-c:a", "alac"],
    "adts.aac": [],
    "a.flac": [],
    "a.wav": [],
    "vorbis.ogg": [],
    "a.opus": [],
    "film.mkv": withArt,
  };
  const containers: Record<string, string[]> = {
    "variable.mp3": ["mp4", "mkv"],
    "a.flac": ["mp4", "mkv"],
    "a.wav": ["mov", "webm"],
    "vorbis.ogg": ["mp4", "webm"],
  };
  for (const [name, options] of Object.entries(songs)) {
    const seconds = await soundLength(await song(at(name), 4.31, ...options));
    for (const type of containers[name] ?? ["mp4"]) {
      await t.step(`${name} into ${type}`, async () => {
        const file = at(`out.${type}`);
        await src.image(cover, { fps: 30 }).audio(at(name)).to(sink.file(file)).run();
        const frames = (await frameHashes(file)).length;
        assertNear(frames / 30, seconds, 1 / 30);
        await assertOrdinary(file, frames, 30);
        assertNear(await soundLength(file), seconds, AAC_SLACK);
      });
    }
  }
});

Deno.test("audio that the container accepts is copied, packet for packet", async (t) => {
  await using at = await scratch();
  const cover = await photograph(at("cover.jpg"));
  for (const [from, to] of [["a.m4a", "out.mp4"], ["a.opus", "out.webm"], ["a.flac", "out.mkv"]]) {
    await t.step(`${from} into ${to}`, async () => {
      await src.image(cover).audio(await song(at(from), 3)).to(sink.file(at(to))).run();
      const [before, after] = await Promise.all(
        [from, to].map(async (name) => (await packets(at(name), "a")).map(({ hash }) => hash)),
      );
      assertEquals(after, before);
    });
  }
});

Deno.test("a given duration wins over a longer or a shorter song", async (t) => {
  await using at = await scratch();
  const cover = await photograph(at("cover.jpg"));
  for (const name of ["a.wav", "a.m4a"]) {
    await song(at(name), 4);
    for (const [frames, heard] of [[1, 0.04], [50, 2], [2000, 4]]) {
      await t.step(`${frames} frames with ${name}`, async () => {
        await src.image(cover, { duration: `${frames * 40}ms` }).audio(at(name))
          .to(sink.file(at("out.mp4"))).run();
        await assertOrdinary(at("out.mp4"), frames, 25);
        assertNear(await soundLength(at("out.mp4")), heard, AAC_SLACK);
      });
    }
  }
});

Deno.test("a song longer than a held buffer reaches several files", async () => {
  await using at = await scratch();
  await song(at("a.wav"), 62, "-ar", "8000");
  const names = ["out.mp4", "out.mov", "out.webm"];
  await src.image(await photograph(at("cover.jpg")), { fps: 5 }).caps({ format: "I420" })
    .audio(at("a.wav")).caps({ width: 160 }).to(...names.map((name) => sink.file(at(name)))).run();
  for (const name of names) {
    assertEquals((await frameHashes(at(name))).length, 310);
    assertNear(await soundLength(at(name)), 62, AAC_SLACK);
  }
});

Deno.test("moving video takes a soundtrack too", async () => {
  await using at = await scratch();
  await src.test({ width: 64, height: 48, fps: 25 }).audio(await song(at("a.wav"), 3))
    .to(sink.file(at("out.mp4"))).run();
  await assertOrdinary(at("out.mp4"), 75, 25);
});

Deno.test("a live cover that is stopped has as much sound as picture", async () => {
  await using at = await scratch();
  await song(at("a.wav"), 300, "-ar", "8000");
  await using running = await src.image(await photograph(at("cover.jpg")), { live: true })
    .audio(at("a.wav")).to(sink.file(at("out.mkv"))).start();
  await until(() => Deno.statSync(at("out.mkv")).size > 10_000);
  await running.stop();
  assertNear(await soundLength(at("out.mkv")), (await probe(at("out.mkv"))).frames / 25, 1);
});
