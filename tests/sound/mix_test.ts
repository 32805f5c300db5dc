// `.mix` and `.volume`.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { el, loadPipeline, sink, src } from "gstpipe";
import { synthesize } from "../compiler/support.ts";
import { assertNear } from "../still/support.ts";
import { probe } from "../support/ffmpeg.ts";
import { ROOT, scratch, succeed, until } from "../support/system.ts";
import { assertFollows, cover, packetHash, peakOf, render, samplesOf } from "./support.ts";
import { SWEEP, sweep, wave } from "./support.ts";

/** A sample of 16 bits is this exact. */
const EXACT = 1e-4;

/** The largest change from one sample to the next. */
const steepest = (samples: Float32Array) =>
  peakOf(samples.subarray(1).map((sample, index) => sample - samples[index]));

Deno.test("a mix is the sum, from its time on, and as long as the chain", async () => {
  await using at = await scratch();
  const own = src.audio(await wave(at("a.wav"), SWEEP, 48_000));
  const added = await wave(at("b.wav"), "0.4", 12_000);
  const short = await render(own.mix(added, { at: "100ms", volume: 0.5 }), at("out.wav"));
  assertEquals(short.length, 48_000);
  assertFollows(short, (n) => sweep()(n) + (n >= 4800 && n < 16_800 ? 0.2 : 0), EXACT);
  const looped = await render(own.mix(added, { loop: true }).mix(added), at("out.wav"));
  assertEquals(looped.length, 48_000);
  assertFollows(looped.subarray(30_000), (n) => sweep()(n + 30_000) + 0.4, EXACT);
});

Deno.test("a sum that would clip is turned down there, and is not bent", async () => {
  await using at = await scratch();
  const sine = await wave(at("a.wav"), "0.9*sin(2*PI*100*t)", 72_000);
  const burst = await wave(at("b.wav"), "0.9*sin(2*PI*100*t)", 14_400);
  const sum = await render(src.audio(sine).mix(burst, { at: "500ms" }), at("out.wav"));
  const scaled = (level: number) => (n: number) => level * Math.sin(2 * Math.PI * n / 480);
  assert(peakOf(sum) < 0.999);
  assertFollows(sum.subarray(0, 24_000), scaled(0.9), EXACT, "What comes before");
  assertFollows(sum.subarray(24_960, 38_400), scaled(0.97), 0.001, "The loud part");
  assertFollows(sum.subarray(48_000), scaled(0.9), EXACT, "What comes after");
});

Deno.test("duck lowers the added sound, smoothly, while the other is heard", async () => {
  await using at = await scratch();
  const speech = await wave(at("a.wav"), "between(t,0.5,1)*0.2*sin(2*PI*200*t)", 120_000);
  const bed = await wave(at("b.wav"), "0.4", 120_000);
  const sum = await render(src.audio(speech).mix(bed, { duck: true }), at("out.wav"));
  const own = await samplesOf(speech);
  const added = sum.map((sample, index) => sample - own[index]);
  for (const [time, level] of [[0.49, 0.4], [0.6, 0.1], [1.3, 0.1], [2.2, 0.4]]) {
    assertNear(added[Math.round(time * 48000)], level, 0.001);
  }
  assert(steepest(added) < 0.0003);
});

Deno.test("a picture keeps its length, whether it has sound, none, or too little", async (t) => {
  await using at = await scratch();
  const bed = await wave(at("bed.wav"), "0.2*sin(2*PI*200*t)", 12_000);
  const image = await cover(at("a.png"));
  await synthesize(at("mute.mp4"), ["testsrc=s=32x32:d=2"]);
  await synthesize(at("short.mp4"), ["testsrc=s=32x32:d=2", "sine=d=0.5"]);
  await synthesize(at("short.mkv"), ["testsrc=s=32x32:d=2", "sine=d=0.5"]);
  const chains = {
    "a still": src.image(image, { duration: "2s" }),
    "a still with a song": src.image(image).audio(await wave(at("a.flac"), "0", 96_000)),
    "a still with a short song": src.image(image, { duration: "2s" }).audio(bed),
    "no sound": src.file(at("mute.mp4")),
    "a short sound in MP4": src.file(at("short.mp4")),
    "a short sound in Matroska": src.file(at("short.mkv")),
  };
  for (const [name, chain] of Object.entries(chains)) {
    await t.step(name, async () => {
      await chain.mix(bed, { at: "1s", loop: true })
        .to(sink.file(at("out.mp4")), sink.file(at("out.wav"))).run({ strict: true });
      const [video, samples] = [await probe(at("out.mp4")), await samplesOf(at("out.wav"))];
      assertEquals(video.frames, 50);
      assertNear(Number(video.audio.duration), 2, 0.07);
      assertNear(samples.length / 48000, 2, name.includes("Matroska") ? 0.03 : 0);
      assertEquals(peakOf(samples, 0.6, 0.99), 0);
      assertNear(peakOf(samples, 1.9), 0.2, 0.001);
    });
  }
});

Deno.test("a live chain is mixed until it is stopped, and its volume can be set", async (t) => {
  await using at = await scratch();
  const bed = await wave(at("bed.wav"), "0.4*sin(2*PI*200*t)", 4800);
  const chains = {
    picture: src.image(await cover(at("a.png")), { live: true }),
    microphone: src.from(el.audiotestsrc({ isLive: true, wave: "silence" })),
  };
  for (const [name, chain] of Object.entries(chains)) {
    await t.step(name, async () => {
      const [path, video] = [at(`${name}.wav`), at(`${name}.mkv`)];
      const size = () => at.list().includes(`${name}.wav`) ? Deno.statSync(path).size : 0;
      const running = await chain.mix(bed, { loop: true }).volume(1, { name: "level" })
        .to(sink.file(path), sink.file(video)).start();
      await until(() => size() > 40_000);
      running.element("level").set({ volume: 0.25 });
      await until(async () => peakOf((await samplesOf(path)).slice(-4800)) < 0.11);
      await running.stop();
      const samples = await samplesOf(path);
      assertNear(peakOf(samples), 0.4, 0.001);
      assertNear(peakOf(samples.slice(-4800)), 0.1, 0.001);
      assert((await probe(video)).audio);
    });
  }
});

Deno.test("volume scales sound that would else be copied", async () => {
  await using at = await scratch();
  const sound = await wave(at("a.flac"), SWEEP, 48_000, 48000, "-sample_fmt s16");
  const still = src.image(await cover(at("a.png")));
  const chains = [
    src.audio(sound).volume(0.3),
    still.audio(sound).volume(0.3),
    still.audio(sound, { volume: 0.3 }),
    src.audio(sound).pipe(el.volume({ volume: 0.3 })),
  ];
  for (const chain of chains) {
    assertFollows(await render(chain, at("out.flac")), (n) => 0.3 * sweep()(n), EXACT);
  }
  await still.audio(sound).to(sink.file(at("out.mkv")), sink.file(at("out.flac"))).run();
  assertEquals(await packetHash(at("out.flac")), await packetHash(sound));
});

Deno.test("sound that nothing takes holds nothing up, and what is never heard is told", async () => {
  await using at = await scratch();
  const sound = await wave(at("a.wav"), SWEEP, 4800);
  const still = src.image(await cover(at("a.png")), { duration: "1s" });
  await still.audio(sound).volume(2).mix(sound, { loop: true }).to(sink.fake()).run({
    strict: true,
  });
  const cases = [[still.volume(2), "has no sound"], [
    still.mix(sound, { at: "5s" }),
    "not heard",
  ]] as const;
  for (const [chain, cause] of cases) {
    const { warnings } = await chain.to(sink.file(at("out.mp4"))).run({ onWarning() {} });
    assertStringIncludes(warnings[0].message, cause);
  }
});

Deno.test("a pipeline file says the same, with paths from its folder", async () => {
  await using at = await scratch();
  const sound = await wave(at("a.wav"), "0.2", 4800);
  Deno.writeTextFileSync(
    at("job.yaml"),
    `version: 1
from: { audio: [a.wav, "file://${sound}"] }
steps:
  - { mix: a.wav, volume: 2, at: 100ms }
  - volume: 0.5
to: { file: out.wav }
`,
  );
  const loaded = await loadPipeline(at("job.yaml"));
  const built = src.audio([sound, `file://${sound}`]).mix(sound, { volume: 2, at: "100ms" })
    .volume(0.5).to(sink.file(at("out.wav")));
  assertEquals(loaded.toJSON(), built.toJSON());
  await loaded.run({ strict: true });
  assertFollows(await samplesOf(at("out.wav")), (n) => n < 4800 ? 0.1 : 0.3, EXACT);
});

Deno.test("the line of a mix gives the same file under gst-launch-1.0", async () => {
  await using at = await scratch();
  const sound = await wave(at("a.wav"), `${SWEEP}|0`, 24_000);
  const job = src.audio([sound, sound]).mix(sound, { at: "100ms", loop: true, duck: true })
    .fade({ out: "200ms" }).to(sink.file(at("out.mp3")));
  await job.run({ strict: true });
  const ours = Deno.readFileSync(at("out.mp3"));
  Deno.removeSync(at("out.mp3"));
  const env = { GST_PLUGIN_PATH: `${ROOT}/plugin/build` };
  await succeed("gst-launch-1.0", String(job).match(/(?:[^ "]|"[^"]*")+/g)!, { env });
  assertEquals(Deno.readFileSync(at("out.mp3")), ours);
});

Deno.test("a fade out ends on the last sample of sound whose length is only guessed", async () => {
  await using at = await scratch();
  // Noise makes the first frames large, so the file seems much shorter than it is.
  const formula = "if(lt(t,1),random(0)-0.5,0.5*sin(2*PI*1000*t))";
  const sound = await wave(at("a.mp3"), formula, 192_000, 48000, "-q:a 0 -write_xing 0");
  assert(Math.abs((await probe(sound)).seconds - 4) > 0.5);
  const whole = await render(src.audio(sound), at("out.wav"));
  const faded = await render(src.audio(sound).fade({ out: "1s" }), at("out.wav"));
  assertEquals(faded.length, whole.length);
  assertFollows(faded, (n) => whole[n] * Math.min(1, (whole.length - 1 - n) / 48_000), EXACT);
});
