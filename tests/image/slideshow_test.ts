import { assertEquals, assertMatch } from "@std/assert";
import { assertClose, png, rgba } from "./support/images.ts";
import { Folder } from "./support/launch.ts";

function withSlides(): Folder {
  const folder = new Folder();
  folder.write("black", png(4, 2, () => [0, 0, 0]));
  folder.write("white", png(8, 4, () => [250, 250, 250]));
  folder.write("square", png(2, 2, () => [100, 100, 100]));
  return folder;
}

const play = (folder: Folder, properties: string, format = "RGBA") =>
  folder.output(
    `gst-launch-1.0 -q slideshowsrc ${properties} ! video/x-raw,format=${format} ! fdsink`,
  );

/** The red of a middle pixel of each 4x2 frame. */
async function levels(folder: Folder, properties: string): Promise<number[]> {
  return [...(await play(folder, properties)).filter((_, i) => i % 32 === 4)];
}

Deno.test("slides get exactly their frames, at the first one's size, contained", async () => {
  using folder = withSlides();
  const frames = await play(folder, "slides=2:black;0:white;1:white;1:square");
  const framed = rgba(4, 2, (x) => x === 1 || x === 2 ? [100, 100, 100] : [0, 0, 0]);
  assertEquals([...frames], [
    ...rgba(4, 4, () => [0, 0, 0]),
    ...rgba(4, 2, () => [250, 250, 250]),
    ...framed,
  ]);
});

Deno.test("a crossfade straddles the boundary and leaves the total alone", async () => {
  using folder = withSlides();
  const fade = (properties: string) => levels(folder, properties);
  assertClose(
    await fade("slides=5:black;5:white crossfade=4"),
    [0, 0, 0, 50, 100, 150, 200, 250, 250, 250],
    1,
  );
  assertClose(await fade("slides=3:black;3:white crossfade=1"), [0, 0, 0, 125, 250, 250], 1);
  assertClose(
    await fade("slides=4:black;3:white;4:black;1:white crossfade=1000"),
    [0, 0, 0, 83, 167, 250, 167, 83, 0, 0, 0, 250],
    1,
  );
});

Deno.test("a loop fades from the last slide into the first, but starts unmixed", async () => {
  using folder = withSlides();
  assertClose(
    await levels(folder, "slides=3:black;3:white crossfade=2 loop=true num-buffers=9"),
    [0, 0, 83, 167, 250, 167, 83, 0, 83],
    1,
  );
});

Deno.test("fading from transparent does not darken", async () => {
  using folder = new Folder();
  folder.write("clear", png(1, 1, () => [0, 0, 0, 0]));
  folder.write("red", png(1, 1, () => [200, 0, 0, 255]));
  const frames = await play(folder, "slides=3:clear;3:red crossfade=1", "ARGB");
  assertClose(frames.subarray(12, 16), [128, 200, 0, 0], 1);
});

Deno.test("a path is percent-decoded, and may hold a colon", async () => {
  using folder = withSlides();
  folder.write("a;b:100%\n", folder.read("white"));
  assertEquals(await levels(folder, "slides=1:black;1:a%3Bb:100%25%0A"), [0, 250]);
});

Deno.test("ffprobe counts every frame of a thousand slides", async () => {
  using folder = withSlides();
  const slides = Array.from(
    { length: 1000 },
    (_, i) => `${1 + i % 4}:${i % 2 ? "white" : "black"}`,
  );
  await folder.output(
    `gst-launch-1.0 slideshowsrc slides=${slides.join(";")} crossfade=3 fps=25/1 width=16 height=16
     ! x264enc speed-preset=ultrafast ! mp4mux ! filesink location=a.mp4`,
  );
  const probed = await folder.output(
    "ffprobe -v error -count_frames -show_entries stream=duration,nb_read_frames -of csv a.mp4",
  );
  assertEquals(new TextDecoder().decode(probed).trim(), "stream,100.000000,2500");
});

Deno.test("bad slides are named together, before any frame", async () => {
  using folder = withSlides();
  folder.write("page", "<html>");
  const missing = Array.from({ length: 12 }, (_, i) => `1:gone${i}`).join(";");
  const message = await folder.error(
    `slideshowsrc slides=9:black;1:page;1:page;${missing} ! filesink location=out`,
  );
  assertMatch(message, /^.*"page": it is a web page.*\n.*"gone0": no such file/);
  assertMatch(message, /"gone8".*\nAnd 3 more\.$/);
  assertEquals(folder.read("out").length, 0);
});

Deno.test("a slide that breaks after its header is named when its turn comes", async () => {
  using folder = withSlides();
  folder.write("cut", folder.read("white").subarray(0, -20));
  const message = await folder.error("slideshowsrc slides=2:black;2:cut ! fakesink");
  assertMatch(message, /"cut": the PNG file is truncated/);
});

Deno.test("a malformed list says which entry and how to write it", async () => {
  using folder = withSlides();
  const errorOf = (property: string) => folder.error(`slideshowsrc ${property} ! fakesink`);
  for (
    const entry of ["white", "-1:white", "1.5:white", "1:", "1:100%", "1:a%00", "9999999999:a"]
  ) {
    assertMatch(await errorOf(`slides=1:black;${entry}`), /^Slide 2, .* is not FRAMES:PATH/);
  }
  assertMatch(await errorOf(""), /no frames/);
  assertMatch(await errorOf("slides=0:black"), /no frames/);
});
