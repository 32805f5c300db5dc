/** The formats that libvips reads. */
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { sink, src } from "gstpipe";
import { assertColor, picture } from "../support/ffmpeg.ts";
import { assertClose, exif, png, rgba, withApp1 } from "./support/images.ts";
import { Folder } from "./support/launch.ts";

/** The packages of the emulated system are only unpacked, and libvips is not among them. */
const test = Deno.env.has("GSTPIPE_TEST_EMULATOR") ? Deno.test.ignore : Deno.test;

const [RED, BLUE] = [[200, 30, 40], [20, 90, 220]];
const halves = (x: number) => x < 32 ? RED : BLUE;
const pixel = (frame: Uint8Array, width: number, x: number, y: number) => [
  ...frame.subarray((y * width + x) * 4).subarray(0, 4),
];

const PALETTE = "split[a][b];[a]palettegen[p];[b][p]paletteuse";

/** Each format: the mark of its files, and the command that makes one from in.png. */
const FORMATS: Record<string, [mark: RegExp, command: string]> = {
  heic: [/^....ftyphei/s, "vips heifsave in.png a.heic --Q 95"],
  avif: [/^....ftypavif/s, "vips heifsave in.png a.avif --Q 95 --compression av1"],
  webp: [/^RIFF....WEBP/s, "vips webpsave in.png a.webp --lossless"],
  tiff: [/^II\*/, "vips tiffsave in.png a.tiff"],
  bmp: [/^BM/, "ffmpeg -y -i in.png a.bmp"],
  gif: [/^GIF89a/, `ffmpeg -y -i in.png -vf ${PALETTE} a.gif`],
};

async function make(folder: Folder, format: string, from: Uint8Array): Promise<string> {
  const [mark, command] = FORMATS[format];
  // libvips warns of tags that it has no use for.
  folder.env.G_DEBUG = "fatal-criticals";
  folder.write("in.png", from);
  await folder.output(command);
  assertMatch(Buffer.from(folder.read(`a.${format}`)).toString("latin1"), mark);
  return `a.${format}`;
}

for (const format of Object.keys(FORMATS)) {
  test(`${format} is shown, held to the pixel limit, and refused when it is cut off`, async () => {
    using folder = new Folder();
    const name = await make(folder, format, png(64, 64, halves));
    const frame = await folder.frame(`location=${name}`);
    assertEquals(frame.length, 64 * 64 * 4);
    assertColor(
      [...pixel(frame, 64, 8, 8), ...pixel(frame, 64, 56, 56)],
      [...RED, 255, ...BLUE],
      4,
    );
    const errorOf = (rest: string) =>
      folder.error(`staticimagesrc num-buffers=1 ${rest} ! fakesink`);
    assertMatch(await errorOf(`location=${name} max-pixels=4095`), /at 64x64 it has 4096 pixels/);
    folder.write("cut", folder.read(name).subarray(0, folder.read(name).length * 0.6));
    assertMatch(
      await errorOf("location=cut"),
      new RegExp(`"cut": the ${format} file is corrupt`, "i"),
    );
  });
}

test("alpha, 16-bit grey and orientation are followed", async () => {
  using folder = new Folder();
  const veiled = png(64, 64, (x) => [...RED, x < 32 ? 255 : 0]);
  for (const format of ["webp", "tiff", "heic"]) {
    const frame = await folder.frame(`location=${await make(folder, format, veiled)}`);
    assertClose([pixel(frame, 64, 8, 8)[3], pixel(frame, 64, 56, 8)[3]], [255, 0], 2, format);
  }
  folder.write("in.png", png(8, 8, () => [90, 90, 90]));
  await folder.output("ffmpeg -i in.png -pix_fmt gray16le grey.tiff");
  assertClose(await folder.frame("location=grey.tiff"), rgba(8, 8, () => [90, 90, 90]), 1);

  folder.write("in.png", png(64, 32, halves));
  const jpeg = await folder.output("ffmpeg -i in.png -q:v 2 -f mjpeg -");
  folder.write("side.jpg", withApp1(jpeg, Buffer.concat([Buffer.from("Exif\0\0"), exif(6, "II")])));
  for (const name of ["side.tiff", "side.webp"]) {
    await folder.output(`vips copy side.jpg ${name}`);
    const frame = await folder.frame(`location=${name}`);
    assertColor(
      [...pixel(frame, 32, 16, 8), ...pixel(frame, 32, 16, 56)],
      [...RED, 255, ...BLUE],
      9,
    );
  }
});

test("an animation gives its first frame, and a camera raw file is no TIFF", async () => {
  using folder = new Folder();
  await folder.output(`ffmpeg -f lavfi -i color=white:s=8x8:d=0.2,fade=out:0:3,${PALETTE} a.gif`);
  assertClose(await folder.frame("location=a.gif"), rgba(8, 8, () => [255, 255, 255]), 4);
  folder.write("a.nef", Buffer.from("49492a00080000000100fe0004000100000001000000", "hex"));
  assertMatch(await folder.error("staticimagesrc location=a.nef ! fakesink"), /camera raw/);
});

const svg = (body: string) =>
  `<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 12 8"
    xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xi="http://www.w3.org/2001/XInclude">${body}</svg>`;
const HALF = '<rect width="6" height="8" fill="#c81e28"/>';

test("an SVG is drawn at the size asked for", async () => {
  using folder = new Folder();
  folder.write("a.svg", svg(HALF));
  for (
    const [width, height, fit] of [[12, 8, "stretch"], [600, 400, "contain"], [
      300,
      20,
      "cover",
    ]] as const
  ) {
    assertEquals(
      await folder.frame(`location=a.svg width=${width} height=${height} fit=${fit}`),
      rgba(width, height, (x) => x < width / 2 ? RED : [0, 0, 0, 0]),
    );
  }
});

test("an SVG reads no other file and no address", async () => {
  using folder = new Folder();
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(`${++requests}`),
  );
  const red = png(12, 8, () => RED);
  folder.write("red.png", red);
  folder.write("half.svg", svg(HALF));
  folder.write("red.css", "circle { fill: red !important }");
  const image = (href: string) => `<image width="12" height="8" xlink:href="${href}"/>`;
  const places = [
    "",
    `${folder.path}/`,
    `file://${folder.path}/`,
    `http://127.0.0.1:${server.addr.port}/`,
  ];
  const references = places.map((at) =>
    `${image(`${at}red.png`)}<style>@import url("${at}red.css");</style>
     <xi:include href="${at}half.svg"><xi:fallback/></xi:include>`
  );
  folder.write("outside.svg", svg(`${references.join("")}<circle r="20" fill="none"/>`));
  folder.write("inside.svg", svg(image(`data:image/png;base64,${red.toString("base64")}`)));
  assert((await folder.frame("location=outside.svg")).every((value) => value === 0));
  assertEquals(requests, 0);
  assertEquals(pixel(await folder.frame("location=inside.svg"), 12, 6, 4), [...RED, 255]);
});

test("slides and overlays read them too, and only they load libvips", async () => {
  using folder = new Folder();
  const hasVips = async (name: string) => {
    const line = `env LD_DEBUG=files LD_DEBUG_OUTPUT=${name}.log gst-launch-1.0 staticimagesrc`;
    await folder.output(`${line} location=${name} num-buffers=1 ! fakesink`);
    return [...Deno.readDirSync(folder.path)].filter((it) => it.name.startsWith(`${name}.log`))
      .some((it) => Buffer.from(folder.read(it.name)).includes("libvips"));
  };
  const heic = await make(folder, "heic", png(64, 64, () => BLUE));
  assertEquals([await hasVips("in.png"), await hasVips(heic)], [false, true]);

  const at = (name: string) => `${folder.path}/${name}`;
  Deno.removeSync(at("in.png"));
  folder.write(".logo.svg", svg(HALF));
  await src.slides(folder.path, { duration: "40ms" }).overlay(at(".logo.svg"), {
    position: "center",
    width: 60,
  })
    .to(sink.file(at("out.png"))).run({ strict: true });
  const shown = await picture(at("out.png"));
  assertColor([...shown.at(16, 32), ...shown.at(48, 32)], [...RED, ...BLUE], 5);
});

test("without libvips, the error names its package, and a folder warns", async () => {
  using folder = new Folder();
  await make(folder, "webp", png(16, 16, halves));
  folder.write("libvips.so.42", "");
  folder.env.LD_LIBRARY_PATH = folder.path;
  const message = await folder.error("staticimagesrc location=a.webp ! fakesink");
  assertMatch(message, /"a\.webp": it is a WebP image, which needs libvips.* install libvips42/);
  const log = await folder.output("gst-launch-1.0 slideshowsrc folder=. slide-frames=1 ! fakesink");
  assertStringIncludes(new TextDecoder().decode(log), '"a.webp" cannot be read');
});
