import { assertEquals } from "@std/assert";
import { NEEDS_FFV1 } from "../support/gstreamer.ts";
import { assertClose, assertPsnr, type Paint, png, rgba } from "./support/images.ts";
import { Folder, PHOTO } from "./support/launch.ts";

const noise: Paint = (x, y) => [67, 131, 199].map((k) => (x * k + y * (k + 44) + x * y) % 256);

const STANDARDS = {
  "": { kr: 0.299, kb: 0.114, full: true },
  ",colorimetry=bt601": { kr: 0.299, kb: 0.114, full: false },
  ",colorimetry=bt709": { kr: 0.2126, kb: 0.0722, full: false },
  ",colorimetry=1:3:5:1": { kr: 0.2126, kb: 0.0722, full: true },
  ",colorimetry=bt2020": { kr: 0.2627, kb: 0.0593, full: false },
};
type Standard = (typeof STANDARDS)[""];

function toYuv([r, g, b]: readonly number[], { kr, kb, full }: Standard): number[] {
  const y = kr * r + (1 - kr - kb) * g + kb * b;
  const chroma = [(b - y) / (2 - 2 * kb), (r - y) / (2 - 2 * kr)];
  return [
    full ? y : 16 + y * 219 / 255,
    ...chroma.map((value) => Math.min(255, 128 + value * (full ? 1 : 224 / 255))),
  ];
}

/** The planes without padding, as ffmpeg reads them from what GStreamer says the frame holds. */
async function planesOf(folder: Folder, location: string, caps: string): Promise<Uint8Array> {
  const line = `staticimagesrc num-buffers=1 location=${location} ! video/x-raw,${caps}`;
  await folder.output(
    `gst-launch-1.0 ${line} ! avenc_ffv1 ! matroskamux ! filesink location=a.mkv`,
  );
  return await folder.output("ffmpeg -v error -i a.mkv -f rawvideo -");
}

/** Y, U and V in I420's order, cut from a frame with GStreamer's default strides. */
function unpack(frame: Uint8Array, format: string, width: number, height: number): number[] {
  const align = (size: number) => Math.ceil(size / 4) * 4;
  const [columns, rows] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  const plane = (start: number, stride: number, step: number, w: number, h: number) =>
    Array.from({ length: w * h }, (_, i) => frame[start + ((i / w) | 0) * stride + i % w * step]);
  const lumaSize = align(width) * rows * 2;
  const [stride, step, v] = format === "NV12"
    ? [align(width), 2, 1]
    : [align(columns), 1, align(columns) * rows];
  assertEquals(frame.length, lumaSize + stride * rows * (2 / step));
  return [
    ...plane(0, align(width), 1, width, height),
    ...plane(lumaSize, stride, step, columns, rows),
    ...plane(lumaSize + v, stride, step, columns, rows),
  ];
}

/** The planes by the standard's arithmetic; `columns` are the offsets that chroma averages. */
function expectedYuv(
  width: number,
  height: number,
  standard: Standard,
  columns = [0, 1],
): number[] {
  const at = (x: number, y: number) =>
    toYuv(noise(Math.max(0, Math.min(x, width - 1)), Math.min(y, height - 1)), standard);
  const planes: number[][] = [[], [], []];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      planes[0].push(at(x, y)[0]);
      if (x % 2 || y % 2) continue;
      const samples = columns.flatMap((dx) => [at(x + dx, y), at(x + dx, y + 1)]);
      for (const c of [1, 2]) {
        planes[c].push(samples.reduce((sum, yuv) => sum + yuv[c], 0) / samples.length);
      }
    }
  }
  return planes.flat();
}

Deno.test("YUV follows each standard's arithmetic, at odd and even sizes", async () => {
  using folder = new Folder();
  for (const [width, height] of [[1, 1], [2, 3], [33, 17], [70, 64]]) {
    folder.write("a.png", png(width, height, noise));
    const cases = ["I420", "NV12"].flatMap((format) =>
      Object.entries(STANDARDS).map(([caps, standard]) => ({ format, caps, standard }))
    );
    const frames = await folder.frames(
      cases.map(({ format, caps }) => ["location=a.png", `format=${format}${caps}`]),
    );
    for (const [i, { format, caps, standard }] of cases.entries()) {
      const planes = unpack(frames[i], format, width, height);
      assertClose(planes, expectedYuv(width, height, standard), 0.51, `${width} ${format}${caps}`);
    }
  }
});

Deno.test("the corners of the colour cube do not overflow", async () => {
  using folder = new Folder();
  const corner = (i: number) => [i & 1, i >> 1 & 1, i >> 2].map((bit) => bit * 255);
  folder.write("a.png", png(16, 2, (x) => corner(x >> 1)));
  const chroma = unpack(await folder.frame("location=a.png", "format=I420"), "I420", 16, 2).slice(
    32,
  );
  const yuv = Array.from({ length: 8 }, (_, i) => toYuv(corner(i), STANDARDS[""]));
  assertClose(chroma, [...yuv.map((c) => c[1]), ...yuv.map((c) => c[2])], 0.51);
});

Deno.test("chroma is co-sited when downstream asks", async () => {
  using folder = new Folder();
  folder.write("a.png", png(33, 8, noise));
  const frame = await folder.frame("location=a.png", "format=I420,chroma-site=mpeg2");
  assertClose(unpack(frame, "I420", 33, 8), expectedYuv(33, 8, STANDARDS[""], [-1, 0, 0, 1]), 0.51);
});

Deno.test("other software finds the planes of an odd-sized frame", NEEDS_FFV1, async () => {
  using folder = new Folder();
  folder.write("a.png", png(33, 17, noise));
  const planes = await planesOf(folder, "a.png", "format=I420");
  assertClose(planes, expectedYuv(33, 17, STANDARDS[""]), 0.51);
});

Deno.test("ffmpeg gets a photograph's colours back from BT.709", async () => {
  using folder = new Folder();
  folder.write("a.yuv", await folder.frame(`location=${PHOTO}`, "format=NV12,colorimetry=bt709"));
  const { width, height } = await folder.caps(`location=${PHOTO}`, "fakesink");
  const decoded = await folder.output(
    `ffmpeg -v error -f rawvideo -pix_fmt nv12 -s ${width}x${height} -i a.yuv -pix_fmt rgb24
     -vf scale=in_color_matrix=bt709:flags=accurate_rnd+full_chroma_int -f rawvideo -`,
  );
  assertPsnr(decoded, (await folder.output(`djpeg ${PHOTO}`)).subarray(-decoded.length), 38);
});

const translucent: Paint = (x, y) => [...noise(x, y), (x * 37 + y) % 256];

Deno.test("RGB formats keep transparency, in their own byte order", async () => {
  using folder = new Folder();
  folder.write("a.png", png(21, 5, translucent));
  for (const format of ["RGBA", "BGRA", "ARGB", "ABGR"]) {
    const reordered: Paint = (x, y) => [...format].map((c) => translucent(x, y)["RGBA".indexOf(c)]);
    const frame = await folder.frame("location=a.png background=0xff00ff00", `format=${format}`);
    assertEquals(frame, rgba(21, 5, reordered));
  }
});

Deno.test("RGB is limited in range when the caps say so", async () => {
  using folder = new Folder();
  folder.write("a.png", png(2, 1, (x) => [x * 255, x * 255, x * 255]));
  const frame = await folder.frame("location=a.png", "format=ARGB,colorimetry=2:1:7:1");
  assertEquals([...frame], [255, 16, 16, 16, 255, 235, 235, 235]);
});

Deno.test("YUV shows the background through transparency; black by default", async () => {
  using folder = new Folder();
  folder.write("a.png", png(20, 6, translucent));
  const backgrounds = { "": [0, 0, 0], "background=0x002080ff": [0x20, 0x80, 0xff] };
  for (const [property, background] of Object.entries(backgrounds)) {
    const flattened: Paint = (x, y) => {
      const colour = translucent(x, y), opacity = colour[3] / 255;
      return background.map((under, c) => Math.round(colour[c] * opacity + under * (1 - opacity)));
    };
    folder.write("flat.png", png(20, 6, flattened));
    assertEquals(
      await folder.frame(`location=a.png ${property}`, "format=NV12"),
      await folder.frame("location=flat.png", "format=NV12"),
    );
  }
});
