import { assert, assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import {
  assertClose,
  assertPsnr,
  exif,
  type Paint,
  png,
  pngChunk,
  rgba,
  withApp1,
  withoutAlpha,
} from "./support/images.ts";
import { Folder, PHOTO } from "./support/launch.ts";

const [WIDTH, HEIGHT] = [47, 30];
const upright: Paint = (x, y) => [x * 5, y * 8, 255 - x * 2 - y * 3];

/** For each EXIF orientation, the upright pixel that is stored at column c of row r. */
const STORED: Paint[] = [
  (c, r) => upright(c, r),
  (c, r) => upright(WIDTH - 1 - c, r),
  (c, r) => upright(WIDTH - 1 - c, HEIGHT - 1 - r),
  (c, r) => upright(c, HEIGHT - 1 - r),
  (c, r) => upright(r, c),
  (c, r) => upright(WIDTH - 1 - r, c),
  (c, r) => upright(WIDTH - 1 - r, HEIGHT - 1 - c),
  (c, r) => upright(r, HEIGHT - 1 - c),
];

const LAYOUTS = [
  "format=RGBA",
  "format=I420",
  "format=NV12,width=47,height=47",
  "format=I420,width=20,height=30",
  "format=RGBA,width=21,height=64",
];

for (const [index, paint] of STORED.entries()) {
  const orientation = index + 1;
  Deno.test(`EXIF orientation ${orientation} comes out upright, however it is fitted`, async () => {
    using folder = new Folder();
    const [width, height] = orientation < 5 ? [WIDTH, HEIGHT] : [HEIGHT, WIDTH];
    const chunk = (order: "II" | "MM") => [pngChunk("eXIf", exif(orientation, order))];
    folder.write("upright.png", png(WIDTH, HEIGHT, upright));
    folder.write("II.png", png(width, height, paint, { before: chunk("II") }));
    folder.write("MM.png", png(width, height, paint, { after: chunk("MM") }));
    const pixels = withoutAlpha(rgba(width, height, paint));
    folder.write("a.ppm", Buffer.concat([Buffer.from(`P6 ${width} ${height} 255\n`), pixels]));
    const jpeg = await folder.output("cjpeg -quality 100 -sample 1x1 a.ppm");
    const xmp = Buffer.from("http://ns.adobe.com/xap/1.0/\0".padEnd(60000));
    for (const order of ["II", "MM"] as const) {
      const block = Buffer.concat([Buffer.from("Exif\0\0"), exif(orientation, order)]);
      folder.write(`${order}.jpg`, withApp1(jpeg, xmp, block));
    }

    const render = (file: string) =>
      folder.frames(
        ["contain", "cover"].flatMap((fit) =>
          LAYOUTS.map((caps): [string, string] => [`location=${file} fit=${fit}`, caps])
        ),
      );
    const expected = await render("upright.png");
    assertEquals(expected[0], rgba(WIDTH, HEIGHT, upright));
    for (const file of ["II.png", "MM.png", "II.jpg", "MM.jpg"]) {
      for (const [i, frame] of (await render(file)).entries()) {
        assertClose(frame, expected[i], file.endsWith("png") ? 1 : 5, `${file} layout ${i}`);
      }
    }
  });
}

Deno.test("fit stretches by default, adds bars, or crops", async () => {
  using folder = new Folder();
  const [red, blue, bar] = [[255, 0, 0], [0, 0, 255], [0x11, 0x22, 0x33, 0x80]];
  const flag: Paint = (x) => x >= 10 && x < 30 ? blue : red;
  folder.write("a.png", png(40, 20, flag));
  const frame = (properties: string) => folder.frame(`location=a.png ${properties}`);
  assertEquals(await frame("width=40 height=45"), rgba(40, 45, flag));
  assertEquals(await frame("width=20 height=20 fit=cover"), rgba(20, 20, () => blue));
  assertEquals(
    await frame("width=40 height=31 fit=contain background=0x80112233"),
    rgba(40, 31, (x, y) => y >= 5 && y < 25 ? flag(x, y) : bar),
  );
  assertEquals(
    await frame("width=46 height=20 fit=contain"),
    rgba(46, 20, (x, y) => x >= 3 && x < 43 ? flag(x - 3, y) : [0, 0, 0]),
  );
});

Deno.test("shrinking turns fine stripes grey rather than into moire", async () => {
  using folder = new Folder();
  folder.write("a.png", png(400, 400, (x, y) => [x % 2 * 255, y % 2 * 255, (x + y) % 2 * 255]));
  for (const side of [7, 57, 130]) {
    const frame = await folder.frame(`location=a.png width=${side}`);
    assertClose(frame, rgba(side, side, () => [128, 128, 128]), 12, `side ${side}`);
  }
});

Deno.test("what lies under transparent pixels never tints an edge", async () => {
  using folder = new Folder();
  const disc: Paint = (x, y) =>
    Math.hypot(x - 50, y - 50) < 33 ? [240, 200, 20, 255] : [0, 0, 255, 0];
  folder.write("a.png", png(100, 100, disc));
  for (const side of [23, 171]) {
    const frame = await folder.frame(`location=a.png width=${side}`);
    assert(frame.some((value, i) => i % 4 === 3 && value > 20 && value < 235), "no soft edge");
    for (let i = 0; i < frame.length; i += 4) {
      if (frame[i + 3] > 0) assertClose(frame.subarray(i, i + 3), [240, 200, 20], 1);
    }
  }
});

Deno.test("a scaled photograph agrees with ffmpeg, at each JPEG reduction", async () => {
  using folder = new Folder();
  folder.write("a.ppm", await folder.output(`djpeg ${PHOTO}`));
  await folder.output("ffmpeg -v error -i a.ppm -compression_level 0 a.png");
  const jobs = [
    ["width=1900 height=700", "scale=1900:700"],
    ["width=333 height=208", "scale=333:208"],
    ["width=101 height=63", "scale=101:63"],
    ["width=250 height=156", "scale=250:156"],
    ["width=300 height=300 fit=cover", "crop=ih:ih,scale=300:300"],
  ];
  for (const [properties, filter] of jobs) {
    const expected = await folder.output(
      `ffmpeg -v error -i a.ppm -vf format=gbrp,${filter}:flags=bicubic+accurate_rnd,format=rgb24
       -f rawvideo -`,
    );
    // libjpeg's own shrinking keeps less of a subsampled JPEG's colour detail.
    for (const [file, dB] of [["a.png", 48], [PHOTO, 35]] as const) {
      const frame = await folder.frame(`location=${file} ${properties}`);
      assertPsnr(withoutAlpha(frame), expected, dB, `${file} ${properties}`);
    }
  }
});
