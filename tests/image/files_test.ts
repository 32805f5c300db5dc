import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { exif, png, pngChunk, pngHead, withApp1 } from "./support/images.ts";
import { Folder, PHOTO } from "./support/launch.ts";

const PNG = png(64, 64, (x, y) => [x * y % 256, x * 4, y * 4]);
const JPEG = Buffer.from(Deno.readFileSync(PHOTO));
const bytes = (latin1: string) => Buffer.from(latin1, "latin1");
const withoutPixels = (width: number, height: number) =>
  Buffer.concat([pngHead(width, height, 3), pngChunk("IDAT", Buffer.alloc(8))]);

const BAD_FILES: Record<string, [content: Uint8Array | string, cause: RegExp]> = {
  "empty": ["", /is empty/],
  "text": ["hello", /not a PNG or JPEG/],
  "page": ["\ufeff\n<!DOCTYPE html><html><svg></svg>", /web page/],
  "jxl": [bytes("\xff\x0a"), /a JPEG XL image\. Convert it/],
  "mp4": [bytes("\0\0\0\x14ftypisom\0\0\0\0mp41"), /a video/],
  "png-cut-in-header": [PNG.subarray(0, 20), /PNG file is truncated/],
  "png-cut-in-pixels": [PNG.subarray(0, PNG.length >> 1), /PNG file is truncated/],
  "png-cut-in-the-last-row": [PNG.subarray(0, -24), /PNG file is truncated/],
  "png-damaged": [Buffer.from(PNG).fill(7, 200, 220), /PNG file is corrupt/],
  "jpeg-cut-in-header": [JPEG.subarray(0, 100), /JPEG file is truncated/],
  "jpeg-cut-in-pixels": [JPEG.subarray(0, JPEG.length >> 1), /JPEG file is truncated/],
  "jpeg-with-a-hole": [
    Buffer.concat([JPEG.subarray(0, JPEG.length >> 1), JPEG.subarray(-1000)]),
    /JPEG file is corrupt/,
  ],
  "huge": [withoutPixels(60000, 50000), /60000x50000.*limit of 500000000\. Raise max-pixels/],
  "thin": [withoutPixels(400_000_000, 1), /400000000x1.*side over the limit/],
};

const errorOf = (folder: Folder, properties: string) =>
  folder.error(`staticimagesrc num-buffers=1 ${properties} ! fakesink`);

for (const [name, [content, cause]] of Object.entries(BAD_FILES)) {
  Deno.test(`one error names the file and the cause: ${name}`, async () => {
    using folder = new Folder();
    folder.write("saved.jpg", content);
    const message = await errorOf(folder, "location=saved.jpg");
    assertStringIncludes(message, '"saved.jpg"');
    assertMatch(message, cause);
  });
}

Deno.test("what is not a file is refused, without waiting on a pipe", async () => {
  using folder = new Folder();
  Deno.mkdirSync(join(folder.path, "folder"));
  await folder.output("mkfifo pipe");
  assertMatch(await errorOf(folder, ""), /Set location/);
  assertMatch(await errorOf(folder, "location=100%s.png"), /"100%s.png": no such file/);
  assertMatch(await errorOf(folder, "location=folder"), /"folder": it is a directory/);
  assertMatch(await errorOf(folder, "location=pipe"), /"pipe": it is not a regular file/);
});

Deno.test("max-pixels is exact", async () => {
  using folder = new Folder();
  folder.write("a.png", PNG);
  assertMatch(await errorOf(folder, "location=a.png max-pixels=4095"), /64x64/);
  assertEquals((await folder.frame("location=a.png max-pixels=4096")).length, 4096 * 4);
});

Deno.test("the name, and bytes after the end, make no difference", async () => {
  using folder = new Folder();
  for (const image of [PNG, JPEG]) {
    const names = ["a.png", "a.JPG", "a.jpp", "a"];
    for (const name of names) folder.write(name, image);
    folder.write("tail", Buffer.concat([image, bytes("\xff\xd8\0\0\0\x18ftypmp42 motion photo")]));
    const frames = await folder.frames(
      [...names, "tail"].map((name) => [`location=${name} width=32`, "format=RGBA"]),
    );
    for (const frame of frames.slice(1)) assertEquals(frame, frames[0]);
  }
});

Deno.test("arithmetic coding, restart markers and stray bytes decode as plain JPEG does", async () => {
  using folder = new Folder();
  folder.write("plain", await folder.output(`jpegtran -crop 160x96+0+0 -copy none ${PHOTO}`));
  const plain = Buffer.from(folder.read("plain"));
  const scan = plain.indexOf(bytes("\xff\xda"));
  const variants = [
    await folder.output("jpegtran -arithmetic plain"),
    await folder.output("jpegtran -progressive -restart 1 plain"),
    Buffer.concat([plain.subarray(0, scan), bytes("\0\0\0"), plain.subarray(scan)]),
  ];
  const expected = await folder.frame("location=plain");
  for (const variant of variants) {
    folder.write("variant", variant);
    assertEquals(await folder.frame("location=variant"), expected);
  }
});

Deno.test("a file that lacks only its end marker is shown, and one that lacks a scan is not", async () => {
  using folder = new Folder();
  const small = `jpegtran -crop 160x96+0+0 -copy none`;
  const progressive = Buffer.from(await folder.output(`${small} -progressive ${PHOTO}`));
  folder.write("scans", "0; 1; 2;");
  const separate = Buffer.from(await folder.output(`${small} -scans scans ${PHOTO}`));
  const plain = await folder.output(`${small} ${PHOTO}`);
  for (
    const [whole, ...cuts] of [[PNG, 12, 5], [plain, 2, 1], [progressive, 2], [
      separate,
      2,
    ]] as const
  ) {
    for (const cut of [0, ...cuts]) folder.write(`${cut}`, whole.subarray(0, whole.length - cut));
    const frames = await folder.frames(
      [0, ...cuts].map((cut) => [`location=${cut}`, "format=RGBA"]),
    );
    for (const frame of frames.slice(1)) assertEquals(frame, frames[0]);
  }
  const lessAScan = (jpeg: Buffer) => jpeg.subarray(0, jpeg.lastIndexOf(bytes("\xff\xda")));
  for (const cut of [lessAScan(progressive), lessAScan(separate), plain.subarray(0, -4)]) {
    folder.write("cut", cut);
    assertMatch(await errorOf(folder, "location=cut"), /JPEG file is truncated/);
  }
});

Deno.test("orientation in XMP counts where EXIF has none", async () => {
  using folder = new Folder();
  const jpeg = await folder.output(`jpegtran -crop 32x16+0+0 -copy none ${PHOTO}`);
  const xmp = bytes('http://ns.adobe.com/xap/1.0/\0<rdf:Description tiff:Orientation="6"/>');
  const text = bytes("XML:com.adobe.xmp\0\0\0\0\0<tiff:Orientation>8</tiff:Orientation>");
  const files = [
    [withApp1(jpeg, xmp), "16"],
    [withApp1(jpeg, xmp, Buffer.concat([bytes("Exif\0\0"), exif(1, "MM")])), "32"],
    [png(32, 16, () => [0, 0, 0], { after: [pngChunk("iTXt", text)] }), "16"],
  ] as const;
  for (const [content, width] of files) {
    folder.write("a", content);
    assertEquals((await folder.caps("location=a", "fakesink")).width, width);
  }
});
