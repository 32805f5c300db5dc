// Files of sound alone.
import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { CheckError, el, PipelineError, sink, src } from "gstpipe";
import { verifyOutput } from "../../runtime/verify/outputs.ts";
import { synthesize } from "../compiler/support.ts";
import { assertNear } from "../still/support.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { scratch, spawnScript, until } from "../support/system.ts";
import { assertFollows, cover, packetHash, render, samplesOf } from "./support.ts";
import { SWEEP, sweep, tone, wave } from "./support.ts";

const COUNT = 50_021;
const CODECS = { mp3: "mp3", m4a: "aac", wav: "pcm_s16le", flac: "flac", opus: "opus" };
const TYPES = Object.keys(CODECS) as (keyof typeof CODECS)[];

/** Holds a file to the sweep, as ffmpeg and as we decode it. */
async function assertExact(path: string) {
  const [theirs, ours] = [await samplesOf(path), await render(src.audio(path), `${path}.wav`)];
  assertEquals(ours.length, COUNT, path);
  // ffmpeg follows an edit list's end only to the packet.
  assertEquals(path.endsWith("m4a") ? Math.min(theirs.length, COUNT) : theirs.length, COUNT, path);
  assert(theirs.length < COUNT + 1024);
  assertFollows(theirs.subarray(0, COUNT), sweep(), 0.014, path);
  // ffprobe counts what the encoders of MP3 and Opus add.
  const { audio } = await probe(path);
  assertNear(Number(audio.duration), COUNT / 48000, path.endsWith("mp3") ? 0.05 : 0.007);
}

Deno.test("each kind of file has every sample, and no more", async () => {
  await using at = await scratch();
  const sound = await wave(at("a.wav"), SWEEP, COUNT);
  await src.audio(sound).to(...TYPES.map((type) => sink.file(at(`out.${type}`)))).run({
    strict: true,
  });
  for (const type of TYPES) {
    assertEquals((await probe(at(`out.${type}`))).audio.codec_name, CODECS[type]);
    await assertExact(at(`out.${type}`));
  }
  assertEquals(await samplesOf(at("out.flac")), await samplesOf(sound));
  assertEquals(await samplesOf(at("out.wav")), await samplesOf(sound));
});

Deno.test("sound that a file takes as it is, is copied, and keeps its true ends", async (t) => {
  await using at = await scratch();
  const pairs = ["mp3 mp3", "m4a m4a", "flac flac", "opus opus", "webm opus", "mka flac"];
  for (const [from, to] of pairs.map((pair) => pair.split(" "))) {
    await t.step(`${from} to ${to}`, async () => {
      const options = to === "flac" ? "-c:a flac -sample_fmt s16" : "-b:a 192k";
      const sound = await wave(at(`a.${from}`), SWEEP, COUNT, 48000, options);
      await src.audio(sound).to(sink.file(at(`out.${to}`))).run({ strict: true });
      assertEquals(await packetHash(at(`out.${to}`)), await packetHash(sound));
      await assertExact(at(`out.${to}`));
    });
  }
});

Deno.test("lossless files keep 24 bits, the rate and the channels", async () => {
  await using at = await scratch();
  const channels = [1, 2, 3, 4, 5, 6].map((each) => `sin(${each}000*t)/2`).join("|");
  const sound = await wave(at("a.wav"), channels, 9601, 96000, "-c:a pcm_s24le");
  await src.audio(sound).to(sink.file(at("out.flac")), sink.file(at("out.wav"))).run();
  await src.audio(at("out.flac")).to(sink.file(at("back.wav"))).run();
  const hash = async (path: string) =>
    (await ffmpeg("-i", path, "-c:a", "pcm_s32le", "-f", "md5", "-")).stdout;
  for (const path of [at("out.flac"), at("out.wav"), at("back.wav")]) {
    const { audio } = await probe(path);
    assertEquals([audio.sample_rate, audio.channels], ["96000", 6]);
    assertEquals(await hash(path), await hash(sound), path);
  }
});

Deno.test("a click is written whole, or refused", async () => {
  await using at = await scratch();
  await wave(at("a.wav"), SWEEP, 500);
  const { stderr, code } = await spawnScript(
    at.path,
    `await src.audio("a.wav").to(sink.file("out.flac"), sink.file("out.mp3")).run();`,
  ).result;
  assertEquals([code, stderr], [0, ""]);
  for (const name of ["out.flac", "out.mp3"]) assertEquals((await samplesOf(at(name))).length, 500);
  const opus = src.audio(at("a.wav")).to(sink.file(at("out.opus")));
  await assertRejects(() => opus.run(), CheckError, "Opus needs 20 ms");
});

Deno.test("a video's sound is written beside the video, or by itself", async () => {
  await using at = await scratch();
  await synthesize(at("a.mp4"), ["testsrc=s=32x32:d=1", "sine=d=1"]);
  await src.file(at("a.mp4")).to(sink.file(at("out.mkv")), sink.file(at("beside.mp3"))).run();
  assertEquals((await probe(at("out.mkv"))).frames, 25);
  await src.file(at("a.mp4")).text("a").to(sink.file(at("alone.flac"))).run({ strict: true });
  await src.audio(at("a.mp4")).to(sink.file(at("copied.m4a"), { audioCodec: "copy" })).run({
    strict: true,
  });
  assertEquals(await packetHash(at("copied.m4a")), await packetHash(at("a.mp4")));
  const still = src.image(await cover(at("a.png"))).audio(at("a.mp4")).text("a");
  await still.to(sink.file(at("still.wav"))).run({ strict: true });
  for (const name of ["beside.mp3", "alone.flac", "still.wav"]) {
    assertEquals((await samplesOf(at(name))).length, 44100, name);
    assertEquals((await probe(at(name))).video, undefined);
  }
});

Deno.test("bitrate and quality set the size", async () => {
  await using at = await scratch();
  const noise = src.audio(await wave(at("a.wav"), "random(0)/4|random(1)/4", 96_000));
  for (const type of ["mp3", "m4a", "opus"]) {
    const targets = [{ bitrate: 64 }, { quality: 10 }, { quality: 90 }];
    await noise.to(...targets.map((options, n) => sink.file(at(`${n}.${type}`), options))).run();
    const [asked, low, high] = [0, 1, 2].map((n) => Deno.statSync(at(`${n}.${type}`)).size / 250);
    assertNear(asked, 64, 16);
    assert(high > 1.5 * low, `${type}: ${low} and ${high} kbit/s`);
    assertNear(
      (await samplesOf(at(`0.${type}`))).length / +(await probe(at(`0.${type}`))).audio.sample_rate,
      2,
      0.025,
    );
  }
});

Deno.test("a recording of each kind has its length once it is stopped", async () => {
  await using at = await scratch();
  const running = await src.from(el.audiotestsrc({ isLive: true }))
    .to(...TYPES.map((type) => sink.file(at(`out.${type}`)))).start();
  await until(() => at.list().includes("out.wav") && Deno.statSync(at("out.wav")).size > 50_000);
  assert((await samplesOf(at("out.wav"))).length > 0, "It plays while it is written");
  await running.stop();
  const { seconds } = await probe(at("out.wav"));
  for (const type of TYPES) {
    const [file, samples] = [await probe(at(`out.${type}`)), await samplesOf(at(`out.${type}`))];
    assertNear(file.seconds, seconds, 0.06);
    assertNear(samples.length / file.audio.sample_rate, seconds, type === "m4a" ? 0.05 : 0.001);
  }
});

Deno.test("the run's check finds a file of each kind that lacks sound", async () => {
  await using at = await scratch();
  for (const type of TYPES) {
    const path = await tone(at(`a.${type}`), 1);
    const check = (length: number) =>
      verifyOutput(path, path, [
        { side: "output", path, kind: "audio", frames: 9, corrupted: 0, length, isWhole: true },
      ]);
    check(1000);
    assertThrows(() => check(2000), PipelineError, "only 1 s of its 2 s of sound");
  }
});

Deno.test("no sound, and options that mean nothing for it, are refused", async () => {
  await using at = await scratch();
  const sound = src.audio(await tone(at("a.wav"), 0.2));
  const cases = [
    [src.test({ duration: "1s" }), "mp3", {}, "has no sound to write"],
    [sound, "m4a", { encodeOnce: false }, '"encodeOnce" is for videos'],
    [sound, "opus", { codec: "vp9" }, '"codec" is for videos'],
    [sound, "mp3", { audioCodec: "copy" }, "cannot take this sound as it is stored"],
    [sound, "flac", { bitrate: 128 }, "is lossless"],
    [sound, "wav", { quality: 50 }, "is lossless"],
    [sound, "mp3", { bitrate: 100 }, "one of 8, 16,"],
    [sound, "opus", { bitrate: 2500 }, "from 8 to 510"],
  ] as const;
  for (const [chain, type, options, cause] of cases) {
    await assertRejects(
      () => chain.to(sink.file(at(`o.${type}`), options)).run(),
      CheckError,
      cause,
    );
  }
  assertEquals(at.list(), ["a.wav"]);
});
