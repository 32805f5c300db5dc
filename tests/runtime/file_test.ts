// What sink.file writes, as ffprobe and ffmpeg read it.
import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { el, sink, src } from "../../mod.ts";
import { assertColor, ffmpeg, picture, probe, writePng } from "../support/ffmpeg.ts";
import { lacksOpenH264 } from "../support/gstreamer.ts";
import { PHOTO, scratch, succeed } from "../support/system.ts";

const COLORS = [
  [200, 30, 40],
  [20, 180, 60],
  [30, 60, 220],
  [255, 255, 255],
  [0, 0, 0],
  [128, 128, 128],
  [255, 0, 0],
  [240, 200, 10],
];

function bars(path: string, width = 640, height = 360) {
  return writePng(path, width, height, (x) => COLORS[Math.floor(x * COLORS.length / width)]);
}

async function assertBars(path: string, index = 0, levels = 4) {
  const { at, width, height } = await picture(path, index);
  COLORS.forEach((color, bar) =>
    assertColor(at(Math.floor((bar + 0.5) * width / COLORS.length), height >> 1), color, levels)
  );
}

async function mainJob(image: string, output: string) {
  await src.image(image, { fps: 30, numBuffers: 150 })
    .caps({ format: "I420", width: 1280, height: 720 })
    .to(sink.file(output)).run();
  const { video, frames, seconds } = await probe(output);
  assertEquals([frames, video.width, video.height, seconds], [150, 1280, 720, 5]);
  assertEquals([video.codec_name, video.pix_fmt, video.color_range], ["h264", "yuv420p", "tv"]);
  assertEquals(
    [video.color_space, video.color_primaries, video.color_transfer],
    Array(3).fill("bt709"),
  );
  const boxes = new TextDecoder("latin1").decode(await Deno.readFile(output));
  assert(boxes.indexOf("moov") < boxes.indexOf("mdat"), "the index is at the front");
}

Deno.test("the main job, on a PNG", async () => {
  await using folder = await scratch();
  await mainJob(await bars(folder("slate.png")), folder("slate.mp4"));
  for (const frame of [0, 77, 149]) await assertBars(folder("slate.mp4"), frame);
  assertEquals(folder.list(), ["slate.mp4", "slate.png"]);
});

Deno.test("the main job, on a photograph", async () => {
  await using folder = await scratch();
  const photo = PHOTO.replace("Wood", "LadyBird");
  await mainJob(photo, folder("photo.mp4"));
  const patches = "format=gbrp,scale=16:9:flags=area+accurate_rnd";
  const [source, video] = [
    await picture(photo, 0, patches),
    await picture(folder("photo.mp4"), 100, patches),
  ];
  assertColor([...video.data], [...source.data]);
});

for (
  const [name, codec, options] of [
    ["a.mov", "h264"],
    ["a.mkv", "h264"],
    ["a.webm", "vp9"],
    ["A.MP4", "h264"],
    ["a.webm", "vp8", { codec: "vp8" }],
    ["a.mp4", "hevc", { codec: "h265" }],
    ["a.mp4", "h264", { encoder: "openh264enc" }],
    ["a.mkv", "vp8", { encoder: "vp8enc" }],
    ["a.mp4", "h264", { encodeOnce: false }],
  ] as const
) {
  const ignore = options && "encoder" in options && options.encoder === "openh264enc" &&
    lacksOpenH264();
  Deno.test(`${name} holds ${codec} ${JSON.stringify(options ?? {})}`, { ignore }, async () => {
    await using folder = await scratch();
    const result = await src.image(await bars(folder("a.png"), 320, 240), { duration: "400ms" })
      .to(sink.file(folder(name), options)).run();
    assertEquals(result, { outputs: [folder(name)], stopped: false, warnings: [] });
    const { video, frames } = await probe(folder(name));
    assertEquals([video.codec_name, video.pix_fmt, frames], [codec, "yuv420p", 10]);
    await assertBars(folder(name), 9);
  });
}

Deno.test("a picture file takes the first frame of an endless source", async () => {
  await using folder = await scratch();
  const image = src.image(await bars(folder("in.png")));
  await image.to(sink.file(folder("a.png"))).run();
  await image.to(sink.file(folder("b.jpg")), sink.file(folder("c.png"))).run();
  await assertBars(folder("a.png"), 0, 0);
  await assertBars(folder("b.jpg"));
  await assertBars(folder("c.png"));
});

Deno.test("a picture beside a video does not cut the video short", async () => {
  await using folder = await scratch();
  await src.test({ numBuffers: 300, pattern: "ball" }).to(
    sink.file(folder("a.png")),
    sink.file(folder("a.mp4")),
  ).run();
  assertEquals([(await probe(folder("a.mp4"))).frames, (await probe(folder("a.png"))).frames], [
    300,
    1,
  ]);
});

Deno.test("odd sizes are padded to even, and a tiny picture grows to what a muxer takes", async () => {
  await using folder = await scratch();
  for (
    const [chain, size] of [
      [src.image(await bars(folder("odd.png"), 321, 241), { numBuffers: 2 }), [322, 242]],
      [src.image(await bars(folder("dot.png"), 1, 1), { numBuffers: 2 }), [16, 16]],
      [src.test({ width: 101, height: 64, numBuffers: 2 }), [102, 64]],
      [src.test({ numBuffers: 2 }).pipe(el("videocrop", { top: 1 })).caps({ height: 99 }), [
        320,
        100,
      ]],
    ] as const
  ) {
    await chain.to(sink.file(folder("a.mp4"))).run();
    const { video } = await probe(folder("a.mp4"));
    assertEquals([video.width, video.height], size);
  }
});

Deno.test("colours hold when the chain is RGB", async () => {
  await using folder = await scratch();
  await src.image(await bars(folder("a.png")), { numBuffers: 2 }).caps({ format: "RGBA" }).to(
    sink.file(folder("a.mp4")),
  ).run();
  await assertBars(folder("a.mp4"));
});

Deno.test("quality and bit rate steer the size", async () => {
  await using folder = await scratch();
  const size = async (options: object) => {
    await src.test({ pattern: "zone-plate", duration: "4s" }).pipe(el("agingtv")).to(
      sink.file(folder("a.mp4"), options),
    ).run();
    return Deno.statSync(folder("a.mp4")).size;
  };
  assert(await size({ quality: 30 }) * 2 < await size({ quality: 90 }));
  assertAlmostEquals(await size({ bitrate: 400 }) * 8 / 4000, 400, 160);
});

Deno.test("video that is already encoded is only muxed, and audio alone is written too", async () => {
  await using folder = await scratch();
  await src.test({ numBuffers: 5 }).pipe(el("vp8enc", { deadline: 1 })).to(
    sink.file(folder("a.mkv")),
  ).run();
  assertEquals((await probe(folder("a.mkv"))).video.codec_name, "vp8");
  await src.from(el("audiotestsrc", { numBuffers: 20 })).to(sink.file(folder("b.mp4"))).run();
  const { video, audio } = await probe(folder("b.mp4"));
  assertEquals([video, audio.codec_name], [undefined, "aac"]);
});

Deno.test("src.file and src.uri carry audio through, and do not wait for audio that is not there", async () => {
  await using folder = await scratch();
  const clip = ["-f", "lavfi", "-i", "testsrc=d=3:r=25:s=160x120"];
  await ffmpeg(
    ...clip,
    "-f",
    "lavfi",
    "-i",
    "sine=d=3",
    "-pix_fmt",
    "yuv420p",
    folder("with #1.mp4"),
  );
  await ffmpeg(...clip, "-pix_fmt", "yuv420p", folder("without.mp4"));
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(Deno.readFileSync(folder("with.mkv"))),
  );
  await ffmpeg("-i", folder("with #1.mp4"), "-c", "copy", folder("with.mkv"));
  for (
    const [source, hasAudio] of [
      [src.file(folder("with #1.mp4")), true],
      [src.file(folder("with #1.mp4"), { audio: false }), false],
      [src.file(folder("without.mp4")), false],
      [src.uri(`file://${folder("without.mp4")}`), false],
      [src.uri(`http://127.0.0.1:${server.addr.port}/`), true],
    ] as const
  ) {
    await source.to(sink.file(folder("a.mp4")), sink.file(folder("a.webm")), sink.fake()).run();
    for (const name of ["a.mp4", "a.webm"]) {
      const { frames, audio, seconds } = await probe(folder(name));
      assertEquals([frames, audio !== undefined], [75, hasAudio]);
      assertAlmostEquals(seconds, 3, 0.12);
    }
  }
});

Deno.test("a poster of a video is one picture, in its colours and its shape", async () => {
  await using folder = await scratch();
  await ffmpeg(
    ...["-loop", "1", "-i", await bars(folder("in.png"), 320, 180), "-t", "2"],
    ...["-vf", "setsar=2", "-sws_flags", "accurate_rnd", "-pix_fmt", "yuv420p", folder("in.mp4")],
  );
  for (const name of ["a.png", "a.jpg"]) {
    await src.file(folder("in.mp4")).to(sink.file(folder(name))).run();
    const bytes = new TextDecoder("latin1").decode(await Deno.readFile(folder(name)));
    const { video } = await probe(folder(name));
    assertEquals([bytes.match(/IHDR|JFIF/g)?.length, video.width, video.height], [1, 640, 180]);
    await assertBars(folder(name));
  }
});

Deno.test("pictures keep their colours beside a video, and JPEG its background", async () => {
  await using folder = await scratch();
  const files = (...names: string[]) => names.map((name) => sink.file(folder(name)));
  const [video, png, jpeg, other] = files("a.mp4", "a.png", "a.jpg", "b.jpg");
  await src.image(await bars(folder("in.png")), { numBuffers: 5 }).to(jpeg, png, video).run();
  for (const name of ["a.mp4", "a.png", "a.jpg"]) await assertBars(folder(name), 0, 3);

  await writePng(folder("clear.png"), 32, 32, () => [0, 255, 0, 0]);
  const clear = src.image(folder("clear.png"), { numBuffers: 5, background: "white" });
  for (const beside of [other, video]) {
    await clear.to(jpeg, beside).run();
    assertColor((await picture(folder("a.jpg"))).at(8, 8), [255, 255, 255]);
  }
});

Deno.test("cover crops video of a format that videocrop does not know", async () => {
  await using folder = await scratch();
  const deep = src.image(await bars(folder("in.png")), { numBuffers: 2 })
    .pipe(el.identity()).convert({ format: "ARGB64" });
  await deep.resize({ width: 80, height: 180, fit: "cover" }).to(sink.file(folder("a.png"))).run();
  const { at } = await picture(folder("a.png"));
  assertColor([...at(10, 90), ...at(70, 90)], [...COLORS[3], ...COLORS[4]]);
  await src.test({ numBuffers: 2 }).resize({ width: 64, height: 64, fit: "cover" })
    .to(sink.file(folder("a.mp4"))).run();
  assertEquals((await probe(folder("a.mp4"))).frames, 2);
});

Deno.test("what would give a video that does not play is refused", async () => {
  await using folder = await scratch();
  const image = await bars(folder("in.png"));
  await ffmpeg("-f", "lavfi", "-i", "sine", "-t", "0", folder("empty.wav"));
  await Deno.writeTextFile(folder("a.mp4"), "earlier");
  for (
    const [chain, cause] of [
      [src.image(image, { fps: 0, duration: "5s" }), "one frame with no length"],
      [src.file(image), "one frame with no length"],
      [src.image(image).audio(folder("empty.wav")), "a header and no sound"],
    ] as const
  ) {
    await assertRejects(() => chain.to(sink.file(folder("a.mp4"))).run(), Error, cause);
  }
  assertEquals(await Deno.readTextFile(folder("a.mp4")), "earlier");
});

Deno.test("an MP4 can have one frame in many minutes", async () => {
  await using folder = await scratch();
  await src.image(await bars(folder("in.png")), { fps: "1/600", duration: "30m" })
    .to(sink.file(folder("a.mp4"))).run();
  const { frames, seconds } = await probe(folder("a.mp4"));
  assertEquals([frames, seconds], [3, 1800]);
});

Deno.test("the line for a slow file beside another sink runs under gst-launch too", async () => {
  await using folder = await scratch();
  const job = src.test({ fps: 2, duration: "20s" }).to(sink.file(folder("a.mp4")), sink.fake());
  await succeed("gst-launch-1.0", String(job).split(" "));
  assertEquals((await probe(folder("a.mp4"))).frames, 40);
});
