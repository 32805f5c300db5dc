// What clips and tracks make right, run for real and read by ffmpeg.
import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { PADS } from "../../dsl/generated/pads.ts";
import { type Chain, CheckError, el, pipeline, sink, src } from "../../mod.ts";
import { installedPads } from "../../runtime/host/pads.ts";
import { loadOwnPlugin, OWN_ELEMENTS } from "../../runtime/plugin/load.ts";
import { assertColor, ffmpeg, picture, probe, writePng } from "../support/ffmpeg.ts";
import { ROOT, scratch, spawnScript, succeed } from "../support/system.ts";
import { framesOf, synthesize } from "./support.ts";

const [RED, GREEN, BLACK] = [[200, 30, 40], [20, 180, 60], [0, 0, 0]];
const tone = src.from(el.audiotestsrc({ numBuffers: 20, samplesperbuffer: 4800 })).caps({
  rate: 48000,
});
const pattern = src.test({ width: 64, height: 48, fps: 25, duration: "2s" });

async function codecsOf(path: string) {
  const { video, audio } = await probe(path);
  return [video?.codec_name, audio?.codec_name].filter(Boolean).join();
}

Deno.test("the table of pads says what the registry says, and knows our own elements", async () => {
  await loadOwnPlugin();
  const table = new Map(
    PADS.flatMap(({ names, ...facts }) => names.trim().split(" ").map((name) => [name, facts])),
  );
  for (const name of [...OWN_ELEMENTS, "goom", "jpegenc", "opusenc", "concat", "mp4mux"]) {
    // Releases list an element's pads in different orders.
    const [ours, theirs] = [table.get(name), installedPads(name)]
      .map((facts) => ({ ...facts, gives: [facts?.gives].flat().sort() }));
    assertEquals(ours, theirs, `${name}: run tools/generate_builtin.ts`);
  }
});

Deno.test("what an element gives is muxed as it is, or decoded, or encoded", async () => {
  await using folder = await scratch();
  for (
    const [chain, name, codecs] of [
      [tone.convert().pipe(el.goom()), "a.mp4", "h264"],
      [pattern.pipe(el.jpegenc()), "a.mkv", "mjpeg"],
      [pattern.pipe(el.jpegenc()), "a.mov", "mjpeg"],
      [pattern.pipe(el.jpegenc()).text("a"), "a.mp4", "h264"],
      [pattern.pipe(el.vp8enc()).caps({ width: 64 }), "a.webm", "vp8"],
      [pattern.pipe(el.x264enc(), el.mpegtsmux()), "a.webm", "vp9"],
      [tone.convert().pipe(el.opusenc()), "a.webm", "opus"],
      [tone.pipe(el.lamemp3enc()), "a.mkv", "mp3"],
      [tone.convert().pipe(el.avenc_aac()), "a.mp4", "aac"],
      [tone.pipe(el.flacenc()), "a.mkv", "flac"],
    ] as [Chain, string, string][]
  ) {
    await chain.to(sink.file(folder(name))).run();
    assertEquals(await codecsOf(folder(name)), codecs, String(chain.to(sink.fake())));
    assertAlmostEquals((await probe(folder(name))).seconds, 2, 0.15);
  }
});

Deno.test("a codec that the file cannot hold is encoded again, with a warning", async () => {
  await using folder = await scratch();
  const { stderr } = await spawnScript(
    folder.path,
    `await src.test({ numBuffers: 5 }).pipe(el.jpegenc()).to(sink.file("a.mp4")).run();
    await src.from(el.audiotestsrc({ numBuffers: 9 })).pipe(el.opusenc()).to(sink.file("b.mp4")).run();`,
  ).result;
  assertMatch(
    stderr,
    /^gstpipe: .* jpeg .* encoded again.*\ngstpipe: .* opus .* encoded again.*\n$/,
  );
  assertEquals([await codecsOf(folder("a.mp4")), await codecsOf(folder("b.mp4"))], ["h264", "aac"]);
});

Deno.test("sound alone goes into HLS, and is refused where a picture is needed", async () => {
  await using folder = await scratch();
  await tone.to(sink.hls(folder("a.m3u8"), { segment: "1s" })).run();
  assertEquals(await codecsOf(folder("a.m3u8")), "aac");
  const loose = tone as Chain as Chain<"video">;
  for (const job of [tone.to(sink.file(folder("a.png"))), loose.text("a").to(sink.fake())]) {
    await assertRejects(() => job.check(), CheckError, "the chain carries only sound");
  }
});

Deno.test("parts that are joined keep every frame, in order and in the first one's size", async () => {
  await using folder = await scratch();
  const red = await writePng(folder("red.png"), 160, 120, () => RED);
  const green = await writePng(folder("green.png"), 90, 90, () => GREEN);
  const [long, short] = [
    await synthesize(folder("long.mp4"), ["color=0xc81e28:s=160x120:r=30:d=5"]),
    await synthesize(folder("short.webm"), ["color=0x14b43c:s=90x90:r=10:d=5"]),
  ];
  for (
    const [first, second, seconds] of [
      [src.image(red, { fps: 30, numBuffers: 150 }), src.image(green, { duration: "2s" }), 7],
      [src.file(long), src.file(short), 10],
      [src.file(long), src.image(green, { fps: 50, numBuffers: 50 }), 6],
    ] as const
  ) {
    const joined = src.merge([first, second], { into: el.concat() });
    const paths = [folder("a.mp4"), folder("a.mkv")];
    await joined.to(...paths.map((path) => sink.file(path, { keyframeInterval: "2s" }))).run();
    for (const path of paths) {
      const frames = await framesOf(path);
      assertEquals([frames.length, ...new Set(frames.map(({ size }) => size))], [200, "160x120"]);
      assert(frames.every(({ time }, index) => index === 0 || time > frames[index - 1].time));
      assertAlmostEquals((await probe(path)).seconds, seconds, 0.11);
      const keys = frames.filter(({ isKey }) => isKey).map(({ time }) => time);
      assert(
        [...keys, seconds].every((time, index) => time - (keys[index - 1] ?? 0) < 2.11),
        `${keys}`,
      );
      const [before, after] = [await picture(path, 149), await picture(path, 150)];
      assertColor([...before.at(80, 60), ...after.at(80, 60), ...after.at(4, 60)], [
        ...RED,
        ...GREEN,
        ...BLACK,
      ], 8);
    }
    const widths = await Array.fromAsync(joined.frames(), ({ width }) => width);
    assertEquals(widths, Array(200).fill(160));
  }
});

Deno.test("sounds that are joined keep their lengths, whatever their rates", async () => {
  await using folder = await scratch();
  const part = (rate: number, channels: number) =>
    src.from(el.audiotestsrc({ numBuffers: 10, samplesperbuffer: rate / 10 })).caps({
      rate,
      channels,
    });
  await src.merge([part(48000, 2), part(8000, 1)], { into: el.concat() }).to(
    sink.file(folder("a.mkv")),
  ).run();
  const { bytes } = await ffmpeg("-i", folder("a.mkv"), "-f", "u8", "-ac", "1", "-ar", "1000", "-");
  assertAlmostEquals(bytes.length, 2000, 50);
});

Deno.test("of two merged sounds one is kept, and a warning names the other", async () => {
  await using folder = await scratch();
  for (const name of ["a.mp4", "b.mp4"]) {
    await synthesize(folder(name), ["testsrc=d=1:s=64x48", "sine=d=1"]);
  }
  await writePng(folder("a.png"), 64, 48, () => RED);
  const { stderr } = await spawnScript(
    folder.path,
    `const songs = ["a.mp4", "b.mp4"].map((path) => src.image("a.png").audio(path));
    const clips = ["a.mp4", "b.mp4"].map((path) => src.file(path));
    await src.merge(songs, { into: el.concat() }).to(sink.file("1.mp4")).run();
    await src.merge(clips, { into: el.concat() }).to(sink.file("2.mp4")).run();
    await src.merge(clips, { into: el.compositor() }).to(sink.file("3.mp4")).run();`,
  ).result;
  assertMatch(stderr, /^(gstpipe: The sound of "b.mp4" is left out, since src.merge .*\n){3}$/);
  for (const [index, frames] of [51, 50, 25].entries()) {
    const found = await probe(folder(`${index + 1}.mp4`));
    assertAlmostEquals(found.frames, frames, 1);
    assertAlmostEquals(Number(found.audio.duration), 1, 0.1);
  }
});

Deno.test("a second .audio() is as if the first were not there", async () => {
  await using folder = await scratch();
  const image = src.image(await writePng(folder("a.png"), 64, 48, () => RED));
  const [long, short] = [folder("long.wav"), folder("short.wav")];
  await Promise.all([synthesize(long, ["sine=d=4"]), synthesize(short, ["sine=d=1"])]);
  for (const [first, second, seconds] of [[long, short, 1], [short, long, 4]] as const) {
    const end = sink.file(folder("a.mp4"));
    assertEquals(
      String(image.audio(first).audio(second).to(end)),
      String(image.audio(second).to(end)),
    );
    await image.audio(first).text("a").audio(second).to(end).run();
    const { frames, audio } = await probe(folder("a.mp4"));
    assertEquals(frames, seconds * 25);
    assertAlmostEquals(Number(audio.duration), seconds, 0.06);
  }
});

Deno.test("subtitles on a still come and go at their times", async () => {
  await using folder = await scratch();
  const image = src.image(await writePng(folder("a.png"), 320, 120, () => BLACK), {
    duration: "4s",
  });
  Deno.writeTextFileSync(
    folder("a.srt"),
    "1\n00:00:00,000 --> 00:00:01,000\nI\n\n2\n00:00:02,000 --> 00:00:03,000\nMMMMMMMM\n\n",
  );
  const cues = src.from(el.filesrc({ location: folder("a.srt") })).pipe(el.subparse());
  const end = sink.file(folder("a.mp4"));
  for (
    const job of [
      pipeline(image.pipe(el.textoverlay({ name: "t" })).to(end), cues.to(sink.ref("t.text_sink"))),
      pipeline(cues.to(sink.ref("t.")), image.text("", { name: "t" }).to(end)),
      src.merge([image, cues], { into: el.textoverlay() }).to(end),
    ]
  ) {
    await job.run();
    const ink = async (frame: number) =>
      (await picture(folder("a.mp4"), frame)).data.filter((level) => level > 64).length;
    const [first, gap, second, last] = await Promise.all([24, 25, 50, 75].map(ink));
    assert(
      first > 0 && gap === 0 && second > 4 * first && last === 0,
      `${[first, gap, second, last]}`,
    );
    assertEquals((await probe(folder("a.mp4"))).frames, 100);
  }
});

Deno.test("a resize of slides gives the same picture wherever it stands", async () => {
  await using folder = await scratch();
  const image = await writePng(folder("a.png"), 200, 100, () => RED);
  const slides = src.slides([{ image, duration: "1s" }]);
  for (const chain of [slides, slides.queue(), slides.text(""), slides.pipe(el.identity())]) {
    for (const [fit, corner] of [[undefined, BLACK], ["stretch", RED]] as const) {
      await chain.resize({ width: 64, height: 64, fit }).to(sink.file(folder("b.png"))).run();
      const { at } = await picture(folder("b.png"));
      assertColor([...at(3, 3), ...at(32, 32)], [...corner, ...RED]);
    }
  }
});

Deno.test("a resize deinterlaces whatever follows, and whether or not the source was looked at", async () => {
  await using folder = await scratch();
  const path = await synthesize(
    folder("a.mp4"),
    ["color=black:s=64x64:d=0.2,geq=lum='16+219*mod(Y,2)':cb=128:cr=128"],
    ...["-flags", "+ilme+ildct", "-vf", "setfield=tff", "-qp", "1"],
  );
  assert((await framesOf(path))[0].isInterlaced);
  const decoded = src.from(el.filesrc({ location: path })).pipe(el.decodebin()) as Chain as Chain<
    "video"
  >;
  for (const chain of [src.file(path), src.uri(`file://${path}`, { audio: false }), decoded]) {
    const resized = chain.resize({ width: 32, height: 64 });
    await resized.to(sink.file(folder("b.mp4"))).run();
    const [{ data, strides }] = await Array.fromAsync(
      resized.convert({ format: "GRAY8" }).frames(),
      (it) => it.copy(),
    );
    const { at } = await picture(folder("b.mp4"));
    assertAlmostEquals(data[30 * strides[0] + 8], data[31 * strides[0] + 8], 8);
    assertColor(at(8, 30), at(8, 31), 8);
  }
});

Deno.test("keyframes keep their interval at any rate, known beforehand or not", async () => {
  await using folder = await scratch();
  const slow = await synthesize(folder("slow.mp4"), ["smptebars=d=7:r=10:s=64x48"]);
  const fast = await synthesize(folder("fast.mkv"), ["smptebars=d=7:r=60:s=64x48"]);
  for (const path of [slow, fast]) {
    for (const chain of [src.file(path), src.uri(`file://${path}`, { audio: false })]) {
      for (const name of ["a.mp4", "a.webm"]) {
        await chain.to(sink.file(folder(name), { keyframeInterval: "2s" })).run();
        const keys = (await framesOf(folder(name))).filter(({ isKey }) => isKey);
        assertEquals(
          keys.map(({ time }) => Math.round(time * 10) / 10),
          [0, 2, 4, 6],
          `${path} ${name}`,
        );
      }
    }
  }
});

Deno.test("an MP4 shows the last of frames that come unevenly, however brief it is", async () => {
  await using folder = await scratch();
  const times = [0, 40, 80, 120, 160, 200, 240, 2000, 2040, 5000];
  const frames = times.map((timestamp) => ({
    data: new Uint8Array(64 * 64 * 4),
    timestamp,
    duration: 0.001,
  }));
  await src.frames(frames, { width: 64, height: 64 }).to(sink.file(folder("a.mp4"))).run();
  assertEquals((await framesOf(folder("a.mp4"))).map(({ time }) => Math.round(time * 1000)), times);
});

Deno.test("a server is asked only once for frames, as it may answer only once", async () => {
  await using folder = await scratch();
  const bytes = Deno.readFileSync(await synthesize(folder("a.ts"), ["testsrc=d=1:s=64x48"]));
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(ReadableStream.from([bytes]), { status: requests++ ? 410 : 200 }),
  );
  const frames = src.uri(`http://127.0.0.1:${server.addr.port}/`).resize({ width: 32 }).frames();
  assertEquals([(await Array.fromAsync(frames)).length, requests], [25, 1]);
});

Deno.test("the line for joined parts runs under gst-launch too", async () => {
  await using folder = await scratch();
  const job = src.merge([pattern, src.test({ numBuffers: 10 })], { into: el.concat() });
  const line = String(job.to(sink.file(folder("a.mkv"))));
  await succeed("gst-launch-1.0", line.split(" "), {
    env: { GST_PLUGIN_PATH: `${ROOT}/plugin/build` },
  });
  assertEquals((await probe(folder("a.mkv"))).frames, 60);
});
