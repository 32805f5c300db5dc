/** ICC profiles, against the arithmetic of their primaries and curves. */
import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { sink, src } from "gstpipe";
import { assertColor, picture } from "../support/ffmpeg.ts";
import { png, pngChunk } from "./support/images.ts";
import { Folder } from "./support/launch.ts";

const test = Deno.env.has("GSTPIPE_TEST_EMULATOR") ? Deno.test.ignore : Deno.test;

const words = (...values: number[]) =>
  Buffer.from(values.flatMap((value) => [24, 16, 8, 0].map((shift) => value >> shift & 255)));
const fixed = (...values: number[]) => words(...values.map((value) => Math.round(value * 65536)));
const tag = (type: string, ...parts: Buffer[]) =>
  Buffer.concat([Buffer.from(type), words(0), ...parts]);
const SRGB_CURVE = tag(
  "para",
  words(3 << 16),
  fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045),
);
const LINEAR = tag("curv", words(0));

function profile(space: string, tags: Record<string, Buffer>): Buffer {
  const entries = Object.entries(tags);
  let offset = 132 + 12 * entries.length;
  const table = entries.flatMap((
    [name, { length }],
  ) => [Buffer.from(name), words((offset += length) - length, length)]);
  const header = Buffer.alloc(128);
  words(offset, 0, 0x04000000).copy(header);
  header.write(`mntr${space}XYZ `, 12);
  header.write("acsp", 36);
  fixed(0.9642, 1, 0.8249).copy(header, 68);
  return Buffer.concat([header, words(entries.length), ...table, ...Object.values(tags)]);
}

const rgbProfile = (curve: Buffer, ...primaries: number[][]) =>
  profile(
    "RGB ",
    Object.fromEntries(
      [..."rgb"].flatMap((
        color,
        i,
      ) => [[`${color}XYZ`, tag("XYZ ", fixed(...primaries[i]))], [`${color}TRC`, curve]]),
    ),
  );

const SRGB_PRIMARIES = [[0.4361, 0.2225, 0.0139], [0.3851, 0.7169, 0.0971], [
  0.1431,
  0.0606,
  0.7141,
]];
const P3 = rgbProfile(SRGB_CURVE, [0.5151, 0.2412, -0.0011], [0.292, 0.6922, 0.0419], [
  0.1571,
  0.0666,
  0.7841,
]);
/** sRGB's red, in Display P3. */
const P3_RED = [234, 51, 35];

const pngWith = (icc: Buffer, color: number[]) =>
  png(16, 16, () => color, {
    before: [
      pngChunk("iCCP", Buffer.concat([Buffer.from("p\0\0"), deflateSync(icc, { level: 0 })])),
    ],
  });

/** A JPEG of a flat colour, whose profile is in two markers in the wrong order. */
async function jpegWith(folder: Folder, icc: Buffer, color: number[]) {
  const head = Buffer.from(`P${color.length === 1 ? 5 : 6} 16 16 255\n`);
  folder.write(
    "in.ppm",
    Buffer.concat([head, Buffer.alloc(256 * color.length, Buffer.from(color))]),
  );
  const jpeg = await folder.output(
    `cjpeg -quality 100 ${color.length === 1 ? "-grayscale" : ""} in.ppm`,
  );
  const markers = [icc.subarray(0, 100), icc.subarray(100)].map((part, i) =>
    Buffer.concat([
      words(0xffe2 << 16 | part.length + 16),
      Buffer.from("ICC_PROFILE\0"),
      Buffer.from([i + 1, 2]),
      part,
    ])
  );
  return Buffer.concat([jpeg.subarray(0, 2), ...markers.reverse(), jpeg.subarray(2)]);
}

const first = async (
  folder: Folder,
  properties: string,
) => [...(await folder.frame(properties)).subarray(0, 4)];

test("Display P3 is converted in each format, unless that is turned off", async () => {
  using folder = new Folder();
  folder.write("a.png", pngWith(P3, [...P3_RED, 128]));
  folder.write("a.jpg", await jpegWith(folder, P3, P3_RED));
  await folder.output("vips copy a.jpg a.webp[lossless]");
  assertColor(await first(folder, "location=a.png width=5"), [255, 0, 0, 128], 3);
  for (const name of ["a.jpg", "a.webp"]) {
    assertColor(await first(folder, `location=${name}`), [255, 0, 0, 255], 3);
    assertColor(await first(folder, `location=${name} color-profile=false`), P3_RED, 1);
  }
});

const numberedPng = (primaries: number, transfer: number, color: number[]) =>
  png(16, 16, () => color, {
    before: [pngChunk("cICP", Buffer.from([primaries, transfer, 0, 1]))],
  });

/** A HEIC of a flat colour, whose profile is overwritten by numbers. */
async function numberedHeic(folder: Folder, primaries: number, transfer: number, color: number[]) {
  folder.write("in.png", pngWith(P3, color));
  await folder.output("vips resize in.png big.png 4");
  await folder.output("heif-enc -q 100 big.png -o in.heic");
  const file = Buffer.from(Deno.readFileSync(`${folder.path}/in.heic`));
  const boxes = [...file.toString("latin1").matchAll(/colr(prof|nclx)/g)];
  assert(boxes.some(([, kind]) => kind === "prof"));
  for (const { index } of boxes) {
    file.set([...Buffer.from("nclx"), 0, primaries, 0, transfer, 0, 6, 128], index + 4);
  }
  return file;
}

test("colours that are named by number are converted, and HDR warns", async () => {
  using folder = new Folder();
  // libvips remarks that it ignores the numbers, which is kept quiet unless warnings are fatal.
  folder.env.G_DEBUG = "fatal-criticals";
  // sRGB's (200, 30, 40), by the matrices of ITU-R BT.2087 and SMPTE EG 432.
  for (const [primaries, color] of [[12, [184, 50, 48]], [9, [163, 64, 48]]] as const) {
    folder.write("a.png", numberedPng(primaries, 13, [...color]));
    folder.write("a.heic", await numberedHeic(folder, primaries, 13, [...color]));
    assertColor(await first(folder, "location=a.png"), [200, 30, 40, 255], 2);
    assertColor(await first(folder, "location=a.heic"), [200, 30, 40, 255], 6);
    assertColor(await first(folder, "location=a.png color-profile=false"), [...color], 0);
  }
  folder.write("709.png", numberedPng(1, 13, P3_RED));
  assertColor(await first(folder, "location=709.png"), P3_RED, 0);

  folder.write("pq.png", numberedPng(9, 16, P3_RED));
  folder.write("hlg.heic", await numberedHeic(folder, 9, 18, P3_RED));
  const warnings = async (name: string) =>
    (await src.image(`${folder.path}/${name}`).to(sink.file(`${folder.path}/out.png`))
      .run({ onWarning() {} })).warnings.map(({ message }) => message).join();
  for (const name of ["pq.png", "hlg.heic"]) assertMatch(await warnings(name), /it is HDR/);
  assertEquals(await warnings("a.heic"), "");
});

test("slides and overlays are converted alike", async () => {
  using folder = new Folder();
  folder.write("a.png", pngWith(P3, P3_RED));
  const [image, out] = [`${folder.path}/a.png`, `${folder.path}/.out.png`];
  for (const [colorProfile, color] of [[undefined, [255, 0, 0]], [false, P3_RED]] as const) {
    await src.slides(folder.path, { colorProfile }).overlay(image, { width: 4, colorProfile }).to(
      sink.file(out),
    ).run();
    const { at } = await picture(out);
    assertColor([...at(1, 1), ...at(9, 9)], [...color, ...color], 3);
  }
});

test("a curve that is not sRGB's counts, in colour and in grey", async () => {
  using folder = new Folder();
  folder.write("a.png", pngWith(rgbProfile(LINEAR, ...SRGB_PRIMARIES), [128, 55, 255]));
  assertColor(await first(folder, "location=a.png"), [188, 128, 255], 1);
  folder.write("a.jpg", await jpegWith(folder, profile("GRAY", { kTRC: LINEAR }), [3]));
  assertColor(await first(folder, "location=a.jpg"), [28, 28, 28, 255], 1);
});

test("CMYK goes by its profile, as it does in libvips", async () => {
  using folder = new Folder();
  // A light colour, since libvips leaves the black of the inks a dark grey, and we make it black.
  folder.write("in.png", png(64, 64, () => [170, 200, 190]));
  await folder.output("vips icc_transform in.png a.jpg[Q=100] cmyk --input-profile srgb");
  assertMatch(new TextDecoder().decode(await folder.output("vipsheader a.jpg")), /4 bands, cmyk/);
  await folder.output(
    "vips icc_transform a.jpg back.png[strip] srgb --embedded",
  );
  const expected = await first(folder, "location=back.png");
  assertColor(await first(folder, "location=a.jpg width=20"), expected, 3);
  const plain = await first(folder, "location=a.jpg color-profile=false");
  assert(plain.some((level, i) => Math.abs(level - expected[i]) > 10), `${plain}`);
});

test("only a profile that differs needs lcms2, and one that cannot be used warns", async () => {
  using folder = new Folder();
  const log = async (name: string) =>
    new TextDecoder().decode(
      await folder.output(
        `gst-launch-1.0 staticimagesrc location=${name} num-buffers=1 ! fakesink`,
      ),
    );
  folder.write("damaged.jpg", await jpegWith(folder, P3.subarray(0, 220), P3_RED));
  assertMatch(
    await log("damaged.jpg"),
    /"damaged\.jpg" is shown, but its colour profile is damaged/,
  );
  folder.write("p3.png", pngWith(P3, P3_RED));
  folder.write("srgb.png", pngWith(rgbProfile(SRGB_CURVE, ...SRGB_PRIMARIES), P3_RED));
  await log("srgb.png");
  folder.write("liblcms2.so.2", "");
  Object.assign(folder.env, { LD_LIBRARY_PATH: folder.path, GST_REGISTRY_UPDATE: "no" });
  assertNotMatch(await log("srgb.png"), /WARNING/);
  assertMatch(await log("p3.png"), /WARNING.*install liblcms2-2/);
  assertEquals(await first(folder, "location=p3.png"), [...P3_RED, 255]);
});
