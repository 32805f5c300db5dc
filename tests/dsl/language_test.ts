// Each construct's exact launch string, and then what it does when it runs.
import { assert, assertEquals, assertThrows } from "@std/assert";
import { bin, type Chain, el, launch, OptionError, pipeline, sink, src } from "../../mod.ts";
import { assertColor, ffmpeg, picture, probe, writePng } from "../support/ffmpeg.ts";
import { scratch, spawnScript } from "../support/system.ts";

async function firstFrame(chain: Chain) {
  for await (const frame of chain.frames()) return frame.copy();
  throw new Error("no frame");
}

async function rgb(chain: Chain) {
  const { data, strides, width, height } = await firstFrame(chain.convert({ format: "RGBA" }));
  return {
    width,
    height,
    data,
    at: (x: number, y: number) => [...data.subarray(y * strides[0] + x * 4).subarray(0, 4)],
  };
}

const one = src.test({ numBuffers: 1 });
const ONE = "videotestsrc num-buffers=1";

for (
  const [made, text] of [
    [one.to(sink.fake()), `${ONE} ! fakesink`],
    [
      one.caps({ format: "I420", width: 64, fps: 29.97 }).to(sink.fake()),
      `${ONE} ! video/x-raw,format=I420,width=64,framerate=30000/1001 ! fakesink`,
    ],
    [
      one.caps([{ format: ["NV12", "I420"], width: { min: 16, max: 64, step: 2 } }, {
        features: ["memory:NVMM"],
      }]).to(sink.fake()),
      `${ONE} ! video/x-raw,format={NV12,I420},width=[16,64,2];video/x-raw(memory:NVMM) ! fakesink`,
    ],
    [
      one.queue({ maxTime: "1.5s", leaky: "downstream" }).convert({ format: "RGB", fps: 12.5 }).to(
        sink.fake(),
      ),
      `${ONE} ! queue max-size-time=1500000000 leaky=downstream ! videoconvert ! videorate ! video/x-raw,format=RGB,framerate=25/2 ! fakesink`,
    ],
    [
      one.pipe(el("x264enc", { speedPreset: "ultrafast", tune: ["zerolatency", "fastdecode"] }))
        .caps({ profile: "high" }).to(el("fakesink", { tsOffset: 2n ** 60n })),
      `${ONE} ! x264enc speed-preset=ultrafast tune=zerolatency+fastdecode ! video/x-h264,profile=high ! fakesink ts-offset=1152921504606846976`,
    ],
    [
      src.from(el("audiotestsrc", { numBuffers: 1 })).convert().caps({ format: "F32LE" }).to(
        sink.fake(),
      ),
      "audiotestsrc num-buffers=1 ! audioconvert ! audioresample ! audio/x-raw,format=F32LE ! fakesink",
    ],
    [
      one.tee(sink.fake({ name: "tee" }), (branch) => branch.convert().to(sink.fake())).to(
        sink.fake(),
      ),
      `${ONE} ! tee name=tee_2 ! queue ! fakesink tee_2. ! queue ! fakesink name=tee tee_2. ! queue ! videoconvert ! fakesink`,
    ],
    [
      src.merge([one, { from: one, pad: { xpos: 8 } }], { into: el("compositor", { name: "mix" }) })
        .to(sink.fake()),
      `compositor name=mix sink_1::xpos=8 ! fakesink ${ONE} ! queue ! mix.sink_0 ${ONE} ! queue ! mix.sink_1`,
    ],
    [
      pipeline(one.to(sink.ref("f.")), src.from(el("funnel", { name: "f" })).to(sink.fake())),
      `${ONE} ! f. funnel name=f ! fakesink`,
    ],
    [
      one.pipe(bin([src.from(el("queue")).convert()], { name: "inner" })).to(
        sink.handler("file:///dev/null"),
      ),
      `${ONE} ! ( name=inner queue ! videoconvert ) ! file:///dev/null`,
    ],
  ] as const
) {
  Deno.test(text, async () => {
    assertEquals(String(made), text);
    assertEquals(String(launch(text)), text);
    assertEquals(await made.run(), { outputs: [], stopped: false, warnings: [] });
  });
}

Deno.test("String(p) needs no permission", async () => {
  await using folder = await scratch();
  const code =
    `const p = src.image("a b.png", { fps: 30 }).to(sink.fake()); console.log(String(p), JSON.stringify(p));
    String(src.file("a.mp4").to(sink.file("b.mp4")));`;
  const { stdout, stderr } = await spawnScript(folder.path, code, []).result;
  assertEquals([stdout, stderr], [
    `staticimagesrc location="a b.png" fps=30/1 ! fakesink {"version":1,"from":{"image":"a b.png","fps":30},"to":{"fake":{}}}\n`,
    "",
  ]);
});

Deno.test("a chain is a value: extending it or changing its options afterwards does not alter it", () => {
  const options = { numBuffers: 1 };
  const caps = { format: ["I420"] };
  const shared = src.test(options).caps(caps);
  const before = String(shared.to(sink.fake()));
  options.numBuffers = 9;
  caps.format.push("NV12");
  shared.queue().to(sink.fake());
  (shared.to(sink.fake()).toJSON().from as { test: { numBuffers: number } }).test.numBuffers = 7;
  assertEquals(String(shared.to(sink.fake())), before);
});

Deno.test("a wrong argument is named, with the cure", () => {
  const loose = src as unknown as Record<string, (...args: unknown[]) => unknown>;
  for (
    const [build, message] of [
      [() => loose.image("a.png", { fsp: 30 }), 'did you mean "fps"?'],
      [
        () => loose.image("a.png", { duration: 5 }),
        '"duration" must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30", got 5',
      ],
      [
        () => loose.image("a.png", { width: 9000, fit: "contian" }),
        '"width" must be at most 8192, got 9000; "fit" must be one of',
      ],
      [
        () => loose.image("a.png", { duration: "1s", numBuffers: 1 }),
        'cannot be given together with "numBuffers"',
      ],
      [() => loose.image("a.png", { fps: NaN }), '"fps" must be a rate'],
      [() => loose.image("a\0.png"), "must not hold a NUL"],
      [() => loose.image(), "src.image: the argument is missing"],
      [() => loose.slides([{ image: "a.png" }]), '"[0].duration" must be a duration'],
      [() => loose.from("videotestsrc"), "expected an element"],
      [() => loose.frames(new Uint8Array(4), { width: 1, height: 1 }), "a list or a generator"],
      [() => sink.file("a.gif"), "must end in one of .mp4, .mov"],
      [() => el("queue ! fakesink"), "the name of one element"],
      [() => el("queue", { "a=1 b": 1 }), "is not a name for a property"],
      [() => one.caps({ width: -1 }), '"width" must be at least 1'],
      [() => one.caps({ "a ! b": 1 }), "is not a name for a caps field"],
      [() => one.resize({}), "must have a width, a height or both"],
      [() => one.to(), "at least one sink"],
      [() => one.to(() => one.to(sink.fake())), "to return its branch"],
    ] as const
  ) assertThrows(build, OptionError, message);
});

Deno.test("a demuxer's late pads reach a muxer's named ones", async () => {
  await using folder = await scratch();
  await ffmpeg(
    "-f",
    "lavfi",
    "-i",
    "testsrc=d=1:s=64x48",
    "-f",
    "lavfi",
    "-i",
    "sine=d=1",
    folder("in.mp4"),
  );
  await pipeline(
    src.from(el("filesrc", { location: folder("in.mp4") })).pipe(el("qtdemux", { name: "demux" })),
    src.merge(
      ["video_0", "audio_0"].map((name) => ({ from: src.ref(`demux.${name}`), pad: { name } })),
      { into: el("matroskamux") },
    ).to(el("filesink", { location: folder("out.mkv") })),
  ).run();
  const { frames, audio } = await probe(folder("out.mkv"));
  assertEquals([frames, audio.codec_name], [25, "aac"]);
});

Deno.test("resize fits alike whether the source or a scaler does it", async () => {
  await using folder = await scratch();
  const [red, green, black] = [[255, 0, 0], [0, 255, 0], [0, 0, 0]];
  const image = src.image(await writePng(folder("a.png"), 200, 100, (x) => x < 40 ? red : green));
  for (const chain of [image, image.queue(), image.pipe(el.identity())]) {
    for (
      const [fit, corner, left] of [["stretch", red, red], ["contain", black, red], [
        "cover",
        green,
        green,
      ]] as const
    ) {
      const { at, width, height } = await rgb(chain.resize({ width: 50, height: 50, fit }));
      assertEquals([width, height], [50, 50]);
      assertColor(at(3, 3), corner);
      assertColor(at(3, 25), left);
    }
    assertEquals((await rgb(chain.resize({ height: 30 }))).width, 60);
  }
});

Deno.test("a duration follows the rate that the caps ask for", async () => {
  await using folder = await scratch();
  const image = src.image(await writePng(folder("a.png"), 8, 8, () => [0, 0, 0]), {
    duration: "2s",
  });
  assertEquals((await Array.fromAsync(image.caps({ framerate: 10 }).frames())).length, 20);
  assertEquals((await Array.fromAsync(image.frames())).length, 50);
});

Deno.test("text has its place, size and colour, and markup is drawn as it is written", async () => {
  const ink = async (text: string, options = {}) => {
    const { data, width } = await rgb(
      src.test({ pattern: "black", width: 640, height: 360 }).caps({ format: "RGBA" }).text(text, {
        outline: false,
        ...options,
      }),
    );
    const lit = [...Array(data.length / 4).keys()].filter((index) => data[index * 4] > 100);
    const [xs, ys] = [
      lit.map((index) => index % width),
      lit.map((index) => Math.floor(index / width)),
    ];
    return {
      left: Math.min(...xs),
      right: Math.max(...xs),
      top: ys[0],
      bottom: ys.at(-1)!,
      middle: [...data.subarray(lit[lit.length >> 1] * 4).subarray(0, 3)],
    };
  };
  const block = await ink("█", { size: 60, x: 100, y: 50, color: "#ff8000" });
  assertColor([block.left, block.top], [100, 50], 6);
  assertColor([block.bottom - block.top], [70], 10);
  assertColor((await ink("████", { size: 60, color: "#ff8000" })).middle, [255, 128, 0], 30);
  const corner = await ink("█", { size: 20, position: "bottom-right", x: 30, y: 40 });
  assertColor([corner.right, corner.bottom], [610, 320], 6);
  const [plain, tagged] = [await ink("x"), await ink("<b>x</b> & <")];
  assert(tagged.right - tagged.left > 8 * (plain.right - plain.left));
});

Deno.test("an overlay honours alpha, opacity, place and size, in RGB and in a video", async () => {
  await using folder = await scratch();
  const logo = await writePng(
    folder("logo.png"),
    60,
    20,
    (x) => [200, 30, 40, x < 20 ? 255 : x < 40 ? 128 : 0],
  );
  const marked = (format: string, options: object) =>
    src.test({ pattern: "blue", numBuffers: 3 }).caps({ format }).overlay(logo, options);
  const options = { position: "bottom-right", x: 11, y: 9, width: 120 };
  await marked("I420", options).to(sink.file(folder("a.mp4"))).run();
  for (
    const { at } of [
      await rgb(marked("BGRA", options)),
      await rgb(marked("RGB", options)),
      await picture(folder("a.mp4"), 2),
    ]
  ) {
    assertColor(at(209, 211), [200, 30, 40]);
    assertColor(at(249, 211), [100, 15, 147]);
    for (const [x, y] of [[289, 211], [180, 211], [209, 182], [209, 237]]) {
      assertColor(at(x, y), [0, 0, 255], 6);
    }
  }
  const faint = await rgb(marked("RGBx", { opacity: 0.5, x: -10, y: -10 }));
  assertColor(faint.at(0, 0), [100, 15, 147], 1);
  assertColor(faint.at(0, 10), [0, 0, 255], 0);
  assertColor((await rgb(marked("RGBx", { x: 1000 }))).at(319, 0), [0, 0, 255], 0);
  const onClear = await rgb(src.image(logo).overlay(logo, { x: 20 }));
  assertColor(onClear.at(50, 5), [200, 30, 40, 128], 1);
});

Deno.test("videoflip's method takes effect", async () => {
  const upright = src.test({ width: 64, height: 32 }).pipe(el.videoflip({ method: "clockwise" }));
  const { width, height } = await firstFrame(upright.caps({ format: "RGBA" }));
  assertEquals([width, height], [32, 64]);
});

Deno.test("a resize changes nothing before it, or in another branch", async () => {
  const small = (branch: Chain<"video">) => branch.resize({ width: 64 }).to(sink.fake());
  const { width, height } = await firstFrame(src.test().tee(small));
  assertEquals([width, height], [320, 240]);
  const mixed = src.merge([src.test({ width: 200, height: 100 })], { into: el.compositor() });
  assertEquals((await firstFrame(mixed.resize({ width: 50 }))).height, 25);
});
