// Jetson's decoder outranks the others, and gives only NVMM memory.
import { assertEquals, assertMatch, assertNotMatch, assertStringIncludes } from "@std/assert";
import { el, sink, src } from "../../mod.ts";
import { planOf } from "../compiler/support.ts";
import { assertSameMedia, counting, make, tone } from "../inputs/support.ts";
import { frameShades } from "../still/support.ts";
import { assertColor, picture, probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { machineWith } from "./machine.ts";

const JETSON = ["nvv4l2decoder", "nvvidconv"];
const RED = [200, 30, 40];

/** H.264 in BT.709, which at this size is not what an untagged picture is taken for. */
const red = (path: string, flags = "") =>
  make(
    path,
    "-f lavfi -i color=0xc81e28:s=96x64:r=10:d=0.5,format=rgb24 " +
      "-vf scale=out_color_matrix=bt709:flags=accurate_rnd -pix_fmt yuv420p -c:v libx264 " +
      `-colorspace bt709 -color_primaries bt709 -color_trc bt709 ${flags}`,
  );

for (const plugin of [true, false]) {
  const have = plugin ? "with our plugin" : "with stock elements alone";
  Deno.test(`files and URIs are read through NVMM ${have}, in a run and a printed line`, async () => {
    await using folder = await scratch();
    await using machine = await machineWith(JETSON, { plugin });
    const input = await make(folder("in.mp4"), `${counting(10, 1)} ${tone(1)}`);
    assertEquals((await probe(input)).video.codec_name, "h264");

    await machine.run(src.file(input).to(sink.file(folder("run.mp4"))));
    await assertSameMedia(folder("run.mp4"), input);
    const line = await machine.print(src.uri(`file://${input}`).to(sink.file(folder("line.mp4"))));
    assertStringIncludes(line, plugin ? "! nvmmdownload !" : "! nvvidconv !");
    const { stdout } = await machine.shell(line.replace("gst-launch-1.0", "$& -v"));
    assertMatch(stdout, /Decoder:decoder0.*memory:NVMM/);
    await assertSameMedia(folder("line.mp4"), input);
    assertEquals((await frameShades(folder("line.mp4"))).length, 10);

    // The converter changes no colour and no shape, and what it cannot take goes round it.
    const [h264, other] = [await red(folder("a.mkv")), await red(folder("b.mov"), "-c:v prores")];
    assertEquals((await probe(other)).video.pix_fmt, "yuv422p10le");
    const boxed = src.file(h264)
      .pipe(el.videoscale()).caps({ width: 96, height: 128, pixelAspectRatio: 1 });
    await machine.run(boxed.to(sink.file(folder("boxed.mp4"))));
    const { at } = await picture(folder("boxed.mp4"));
    assertColor(at(48, 64), RED, 6);
    assertColor(at(48, 4), [0, 0, 0]);

    await machine.run(src.file(other).to(sink.file(folder("other.mp4"))));
    assertEquals((await frameShades(folder("other.mp4"))).length, 5);
  });
}

Deno.test("10 bits, a feed and a chain's own H.264 come out of NVMM in their colours", async () => {
  await using folder = await scratch();
  await using machine = await machineWith(JETSON);
  const [plain, deep] = [
    await red(folder("a.mkv")),
    await red(folder("b.mkv"), "-pix_fmt yuv420p10le"),
  ];
  assertEquals((await probe(deep)).video.pix_fmt, "yuv420p10le");
  // Each prints the middle pixel of its first reddish frame, which is none of the fallback's.
  const said = await machine.script(`
    const [plain, deep] = ${JSON.stringify([plain, deep])};
    const blue = src.test({ pattern: "blue" });
    const format = { width: 96, height: 64 };
    for (const chain of [
      src.file(deep),
      src.from(el.filesrc({ location: plain })).pipe(el.matroskademux(), el.h264parse())
        .caps("video/x-h264").resize(format),
      src.file(plain).fallback(blue, format),
      src.uri("file://" + plain).fallback(blue, format),
    ]) {
      const frames = chain.convert({ format: "RGB" }).frames({ onWarning() {} });
      for await (const { data } of frames) {
        const pixel = [...data.subarray((32 * 96 + 48) * 3).subarray(0, 3)];
        if (pixel[0] < 100) continue;
        console.log(pixel.join());
        break;
      }
    }`);
  const pixels = said.split("\n").map((line) => line.split(",").map(Number));
  assertEquals(pixels.length, 4);
  for (const pixel of pixels) assertColor(pixel, RED, 8);
});

Deno.test("through NVMM, a photograph is turned by its EXIF, and frames may change their size", async () => {
  await using folder = await scratch();
  await using machine = await machineWith(JETSON);
  const jpeg = await Deno.readFile(await make(folder("a.jpg"), `${counting(1, 1)} -frames:v 1`));
  const quarterTurn = "ffe100224578696600004d4d002a00000008000101120003000000010006000000000000";
  const parts = [jpeg.slice(0, 2), Uint8Array.fromHex(quarterTurn), jpeg.slice(2)];
  await Deno.writeFile(folder("a.jpg"), await new Blob(parts).bytes());
  for (const size of ["96x64", "48x32"]) {
    const part = await make(folder("part.h264"), `${counting(10, 0.2, size)} -bf 0`);
    await Deno.writeFile(folder("a.h264"), await Deno.readFile(part), { append: true });
  }
  const said = await machine.script(`
    for (const path of ${JSON.stringify([folder("a.jpg"), folder("a.h264")])}) {
      for await (const { width, height } of src.file(path).frames()) {
        console.log(width + "x" + height);
      }
    }`);
  assertEquals(said.split("\n"), ["64x96", "96x64", "96x64", "48x32", "48x32"]);
});

Deno.test("a camera and a live stream get the same, and only where there is such a decoder", () => {
  for (const chain of [src.camera(), src.uri("rtsp://camera.invalid/main")]) {
    const job = chain.to(sink.fake());
    const pads = (name: string) => name === "nvv4l2decoder" ? { gives: "raw" as const } : undefined;
    assertMatch(planOf(job, { pads }).launch, /decodebin [^!]*! nvvidconv ! video\/x-raw !/);
    assertNotMatch(planOf(job).launch, /nvvidconv|nvmmdownload/);
  }
});
