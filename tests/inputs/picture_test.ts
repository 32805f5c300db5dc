// Alpha, range, HDR and orientation come out as a player shows them.
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { crc32 } from "node:zlib";
import { el, sink, src } from "../../mod.ts";
import {
  assertColor,
  ffmpegIsBefore,
  picture,
  probe,
  writePng,
  writeTurned,
} from "../support/ffmpeg.ts";
import { isBefore } from "../support/gstreamer.ts";
import { scratch, succeed } from "../support/system.ts";
import { make, stockPlan } from "./support.ts";

const CORNERS = [[200, 30, 40], [20, 180, 60], [30, 30, 30], [225, 225, 225]];

/** A picture of 96x64, with one of these colours in each quarter. */
const quarters = (path: string, colors = CORNERS) =>
  writePng(path, 96, 64, (x, y) => colors[Number(x >= 48) + 2 * Number(y >= 32)]);

async function cornersOf(path: string) {
  const { width, height, at } = await picture(path);
  return [1, 3].flatMap((y) => [1, 3].map((x) => at(x * width / 4, y * height / 4)));
}

async function assertCorners(path: string, colors: number[][], levels = 7) {
  (await cornersOf(path)).forEach((color, index) => assertColor(color, colors[index], levels));
}

const textOf = (bytes: Uint8Array) => Array.from(bytes, (it) => String.fromCharCode(it)).join("");

Deno.test("alpha is flattened on black, and kept for an output that has it", async () => {
  await using folder = await scratch();
  const colors = [[0, 255, 0, 0], [200, 100, 40, 128], [200, 30, 40, 255], [255, 255, 255, 64]];
  const still = await quarters(folder("a.png"), colors);
  const flat = colors.map(([r, g, b, alpha]) => [r, g, b].map((level) => level * alpha / 255));
  const kinds = {
    "prores.mov": "-c:v prores_ks -pix_fmt yuva444p10le -colorspace smpte170m",
    "rle.mov": "-c:v qtrle -g 1",
    "vp9.webm": "-c:v libvpx-vp9 -pix_fmt yuva420p",
  };
  for (const [name, flags] of Object.entries(kinds)) {
    const input = await make(folder(name), `-loop 1 -i ${still} -frames:v 3 ${flags}`);
    const { warnings } = await src.file(input).resize({ width: 48 })
      .to(sink.file(folder("out.mp4"))).run({ onWarning() {} });
    const isLost = name === "vp9.webm" && isBefore(20);
    assertEquals(warnings.map(({ message }) => /alpha.*1\.20/.test(message)), isLost ? [true] : []);
    if (isLost) continue;
    await assertCorners(folder("out.mp4"), flat);
    for await (const { data } of src.file(input).convert({ format: "RGBA" }).frames()) {
      assertAlmostEquals(data[4 * 72 + 3], 128, 2, name);
    }
  }
  await src.file(still).to(sink.file(folder("out.jpg"))).run();
  await assertCorners(folder("out.jpg"), flat);
  await src.file(still).to(sink.file(folder("out.png"))).run();
  assertEquals((await probe(folder("out.png"))).video.pix_fmt, "rgba");
});

Deno.test("full range is read from any container, with or without a matrix", async () => {
  await using folder = await scratch();
  const still = await quarters(folder("a.png"));
  const full = "-vf scale=out_range=pc -color_range pc";
  const kinds = {
    "bare.mp4": `${full} -pix_fmt yuvj420p`,
    "named.mp4": `${full} -pix_fmt yuvj420p -colorspace smpte170m -color_primaries bt709 ` +
      "-color_trc bt709",
    "deep.mkv": `${full} -pix_fmt yuv420p10le`,
    "vp9.webm": `${full} -pix_fmt yuv420p`,
    "jpeg.avi": "-c:v mjpeg -q:v 2 -pix_fmt yuvj422p",
  };
  for (const [name, flags] of Object.entries(kinds)) {
    const input = await make(folder(name), `-loop 1 -i ${still} -frames:v 3 ${flags}`);
    assertEquals((await probe(input)).video.color_range, "pc");
    const outputs = [sink.file(folder("a.mp4")), sink.file(folder("a.webm"), { codec: "vp8" })];
    await src.uri(`file://${input}`, { audio: false }).to(...outputs).run();
    for (const output of ["a.mp4", "a.webm"]) await assertCorners(folder(output), CORNERS);
  }
});

// Debian 11's ffmpeg has no zscale, with which the fixtures are made.
const HDR = { ignore: await ffmpegIsBefore(4.4) };

Deno.test(
  "HLG and PQ are tone-mapped: dim colours stay, and bright ones stay apart",
  HDR,
  async () => {
    await using folder = await scratch();
    const dim = [[160, 40, 50], [40, 150, 70], [60, 60, 60], [150, 150, 150]];
    const still = await quarters(folder("a.png"), dim);
    const bright = await quarters(folder("b.png"), [140, 180, 215, 255].map((it) => [it, it, it]));
    const output = folder("out.mp4");
    for (const transfer of ["smpte2084", "arib-std-b67"]) {
      // White in the picture is `nits` cd/m² in the video.
      const hdr = (path: string, nits: number) =>
        make(
          folder("hdr.mp4"),
          `-loop 1 -i ${path} -frames:v 2 -vf format=gbrp,zscale=tin=bt709:pin=bt709:t=${transfer}` +
            `:p=bt2020:m=bt2020nc:r=tv:npl=${nits},format=yuv420p10le -qp 4 -color_trc ${transfer}
          -color_primaries bt2020 -colorspace bt2020nc`,
        );
      await src.file(await hdr(still, 203)).to(sink.file(output)).run();
      assertEquals((await probe(output)).video.color_transfer, "bt709");
      // zscale has HLG's gamma act on each colour and not on luminance, so only greys can be compared.
      const [red, , ...greys] = await cornersOf(output);
      if (transfer === "smpte2084") await assertCorners(output, dim);
      greys.forEach((grey, index) => assertColor(grey, dim[2 + index], 7));
      assert(red[0] > 2.5 * red[1], `${red} is pale`);

      const input = await hdr(bright, 1000);
      await src.file(input).to(sink.file(output)).run();
      const levels = (await cornersOf(output)).map(([level]) => level);
      assert(levels.every((level, at) => level > (levels[at - 1] ?? 200) + 2), `${levels}`);
      assertAlmostEquals(levels[3], 255, 4);
      const kept = src.file(input, { toneMap: false }).pipe(el.x264enc(), el.h264parse());
      await kept.to(sink.file(output)).run();
      assertEquals((await probe(output)).video.color_transfer, transfer);
    }
  },
);

/** The quarters come out in this order, with the plugin and with stock elements alone. */
async function assertTurned(input: string, output: string, order: number[]) {
  const [job, expected] = [src.file(input).to(sink.file(output)), order.map((at) => CORNERS[at])];
  await job.run();
  await assertCorners(output, expected);
  await Deno.remove(output);
  const { launch } = await stockPlan(input, job);
  assert(!launch.includes("mediadecodebin"));
  await succeed("gst-launch-1.0", ["-q", ...launch.split(" ")]);
  await assertCorners(output, expected);
}

/** By the numbers of EXIF: the matrix that says the same, and where each stored quarter goes. */
const TURNS = [
  { exif: 2, matrix: [-1, 0, 0, 1], shown: [1, 0, 3, 2] },
  { exif: 3, matrix: [-1, 0, 0, -1], shown: [3, 2, 1, 0] },
  { exif: 4, matrix: [1, 0, 0, -1], shown: [2, 3, 0, 1] },
  { exif: 5, matrix: [0, 1, 1, 0], shown: [0, 2, 1, 3] },
  { exif: 6, matrix: [0, 2, -2, 0], shown: [2, 0, 3, 1] },
  { exif: 7, matrix: [0, -1, -1, 0], shown: [3, 1, 2, 0] },
  { exif: 8, matrix: [0, -1, 1, 0], shown: [1, 3, 0, 2] },
];

Deno.test("a photograph's EXIF and an MP4's matrix are followed, mirrored ones too", async () => {
  await using folder = await scratch();
  const still = await quarters(folder("a.png"));
  const jpeg = await Deno.readFile(await make(folder("a.jpg"), `-i ${still} -q:v 2`));
  const flags = "-frames:v 3 -pix_fmt yuv420p -movflags faststart";
  const mp4 = await Deno.readFile(await make(folder("a.mp4"), `-loop 1 -i ${still} ${flags}`));
  for (const { exif, matrix, shown } of TURNS) {
    const block =
      `ffe10022457869660000 4d4d002a00000008 0001 0112000300000001000${exif}0000 00000000`;
    const parts = [jpeg.slice(0, 2), Uint8Array.fromHex(block.replaceAll(" ", "")), jpeg.slice(2)];
    await Deno.writeFile(folder("in.jpg"), await new Blob(parts).bytes());
    const fields = new DataView(mp4.buffer, textOf(mp4).indexOf("tkhd") + 44);
    [0, 4, 12, 16].forEach((offset, index) => fields.setInt32(offset, matrix[index] << 16));
    await Deno.writeFile(folder("in.mp4"), mp4);

    const expected = shown.map((index) => CORNERS[index]);
    // An older ffmpeg does not mirror.
    if (!await ffmpegIsBefore(5)) await assertCorners(folder("in.mp4"), expected);
    for (const [input, output] of [["in.jpg", "out.png"], ["in.mp4", "out.mkv"]]) {
      await assertTurned(folder(input), folder(output), shown);
    }
  }
});

Deno.test("the EXIF of a PNG or a WebP is followed, although it comes after the pixels", async () => {
  await using folder = await scratch();
  const png = await Deno.readFile(await quarters(folder("a.png")));
  const webp = await Deno.readFile(
    await make(folder("a.webp"), `-i ${folder("a.png")} -lossless 1`),
  );
  const hex = (text: string) => Uint8Array.fromHex(text.replaceAll(" ", ""));
  const join = (...parts: (string | Uint8Array<ArrayBuffer>)[]) => new Blob(parts).bytes();
  const { exif, shown } = TURNS[5];
  const block = hex(`49492a0008000000 0100 12010300010000000${exif}000000 00000000`);
  const chunk = await join("eXIf", block);
  const sum = hex(crc32(chunk).toString(16).padStart(8, "0"));
  await Deno.writeFile(
    folder("in.png"),
    await join(png.slice(0, -12), hex("0000001a"), chunk, sum, png.slice(-12)),
  );
  const extended = hex("0a000000 08000000 5f0000 3f0000");
  const riff = await join(
    webp.slice(0, 12),
    "VP8X",
    extended,
    webp.slice(12),
    "EXIF",
    hex("1a000000"),
    block,
  );
  new DataView(riff.buffer).setUint32(4, riff.length - 8, true);
  await Deno.writeFile(folder("in.webp"), riff);
  for (const input of ["in.png", "in.webp"]) {
    await assertTurned(folder(input), folder("out.png"), shown);
  }
});

Deno.test("the roll of a Matroska track is followed", async () => {
  await using folder = await scratch();
  const still = await quarters(folder("a.png"));
  const flags =
    "-frames:v 3 -write_crc32 0 -color_range tv -colorspace smpte170m -color_trc bt709 " +
    "-vf format=yuv420p,setparams=range=tv:colorspace=smpte170m:color_trc=bt709:color_primaries=unknown";
  const bytes = await Deno.readFile(await make(folder("a.mkv"), `-loop 1 -i ${still} ${flags}`));
  // A projection with a roll of -90 degrees, and a void, take the place of the colours.
  const at = textOf(bytes).indexOf("\x55\xb0");
  const spare = (bytes[at + 2] & 0x7f) - 9;
  assert(spare >= 0 && spare < 32);
  bytes.set([...Uint8Array.fromHex("767087767584c2b40000ec"), 0x80 | spare], at);
  await Deno.writeFile(folder("a.mkv"), bytes);
  await assertTurned(folder("a.mkv"), folder("a.mp4"), [2, 0, 3, 1]);
});

Deno.test("video is turned once on each branch, where only one has an automatic flip", async () => {
  await using folder = await scratch();
  const still = await quarters(folder("a.png"));
  const flat = await make(folder("flat.mp4"), `-loop 1 -i ${still} -frames:v 3 -pix_fmt yuv420p`);
  const input = await writeTurned(folder("in.mp4"), flat, 90);
  await src.file(input)
    .tee((branch) =>
      branch.pipe(el.videoflip({ method: "automatic" })).to(sink.file(folder("a.mp4")))
    )
    .to(sink.file(folder("b.mp4"))).run();
  for (const output of [folder("a.mp4"), folder("b.mp4")]) {
    assertEquals((await probe(output)).video.width, 64);
    await assertCorners(output, await cornersOf(input));
  }
});

Deno.test("interlaced video is written at a height that 4 does not divide", async () => {
  await using folder = await scratch();
  const flags = "-f lavfi -i testsrc=s=96x66:d=0.2 -vf setfield=tff -flags +ildct -c:v mpeg2video";
  const input = await make(folder("a.mkv"), flags);
  assert((await probe(input)).video.field_order !== "progressive");
  const pattern = src.test({ width: 96, height: 66, numBuffers: 5 });
  const sources = [
    src.file(input),
    pattern.pipe(el.interlace({ fieldPattern: "2:2" })).caps({ width: 96, height: 66 }),
  ];
  for (const source of sources) {
    await source.to(sink.file(folder("a.mp4"))).run();
    const { video, frames } = await probe(folder("a.mp4"));
    assertEquals([video.height, frames], [68, 5]);
  }
});
