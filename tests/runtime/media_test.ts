// Video as phones, camcorders and editors store it comes out as ffmpeg shows it.
import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { CheckError, el, sink, src } from "../../mod.ts";
import {
  assertColor,
  ffmpeg,
  ffprobe,
  picture,
  probe,
  writePng,
  writeTurned,
} from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";

const CORNERS = [[200, 30, 40], [20, 180, 60], [40, 40, 40], [220, 220, 220]];

/** Five frames of 96x64, with another colour in each quarter. `flags` are ffmpeg's. */
async function clip(path: string, flags: string) {
  await writePng(`${path}.png`, 96, 64, (x, y) => CORNERS[Number(x >= 48) + 2 * Number(y >= 32)]);
  await ffmpeg("-loop", "1", "-i", `${path}.png`, "-frames:v", "5", ...flags.split(" "), path);
  return path;
}

async function assertShownAlike(output: string, input: string, levels: number) {
  const [ours, theirs] = [await picture(output), await picture(input)];
  assertEquals([ours.width, ours.height], [theirs.width, theirs.height], output);
  for (const x of [ours.width / 4, ours.width * 3 / 4]) {
    for (const y of [ours.height / 4, ours.height * 3 / 4]) {
      assertColor(ours.at(x, y), theirs.at(x, y), levels);
    }
  }
}

function tagged(matrix: string, range = "tv") {
  return `-vf scale=out_color_matrix=${matrix}:out_range=${range} -pix_fmt ` +
    `yuv${range === "pc" ? "j" : ""}420p -color_range ${range} -colorspace ${matrix} ` +
    "-color_primaries bt709 -color_trc bt709";
}

async function turned(folder: (name: string) => string, degrees: number) {
  const stored = await clip(folder("in.mp4"), tagged("bt709"));
  return await writeTurned(folder(`${degrees}.mp4`), stored, degrees);
}

Deno.test("video from a phone is turned upright, in every kind of output", async () => {
  await using folder = await scratch();
  for (const degrees of [90, 180, 270]) {
    const input = await turned(folder, degrees);
    const outputs = ["a.mp4", "a.mkv", "a.png"].map(folder);
    await src.file(input).to(...outputs.map((path) => sink.file(path))).run();
    for (const output of outputs) await assertShownAlike(output, input, 6);
    // Neither of these is probed, so the tag is followed as it comes.
    await src.uri(`file://${input}`, { audio: false }).to(sink.file(folder("b.mp4"))).run();
    await assertShownAlike(folder("b.mp4"), input, 6);
    const sizes = await Array.fromAsync(src.file(input).frames(), ({ width }) => width);
    assertEquals(sizes, Array(5).fill(degrees === 180 ? 96 : 64));
  }
});

Deno.test("it is turned only once, or not at all if so asked", async () => {
  await using folder = await scratch();
  const input = await turned(folder, 90);
  await src.file(input).pipe(el.videoflip({ method: "automatic" })).to(sink.file(folder("a.mp4")))
    .run();
  await assertShownAlike(folder("a.mp4"), input, 6);
  for (const output of [folder("b.mp4"), folder("b.mkv")]) {
    await src.file(input, { upright: false }).to(sink.file(output)).run();
    await assertShownAlike(output, folder("in.mp4"), 6);
  }
});

Deno.test("full-range video keeps its contrast, and so does limited-range video", async () => {
  await using folder = await scratch();
  for (const name of ["bt709-pc.mp4", "bt709-pc.mkv", "smpte170m-pc.mp4", "bt709-tv.mp4"]) {
    const [matrix, range] = name.split(/[-.]/);
    const input = await clip(folder(name), tagged(matrix, range));
    for (const output of [folder("a.mp4"), folder("a.png")]) {
      await src.file(input).to(sink.file(output)).run();
      await assertShownAlike(output, input, 6);
    }
  }
});

Deno.test("interlaced video is resized to any height, at its own rate", async () => {
  await using folder = await scratch();
  const input = await clip(
    folder("in.mp4"),
    "-pix_fmt yuv420p -flags +ilme+ildct -vf setfield=tff",
  );
  await src.file(input).resize({ width: 48, height: 34 }).to(sink.file(folder("a.mp4"))).run();
  const { video, frames } = await probe(folder("a.mp4"));
  const shown = (await ffprobe(folder("a.mp4"), "-show_entries", "frame=interlaced_frame")).frames;
  assertEquals([video.height, shown[0].interlaced_frame, frames], [34, 0, 5]);
});

Deno.test("a square logo stays square on pixels that are not", async () => {
  await using folder = await scratch();
  const input = await clip(folder("in.mp4"), "-pix_fmt yuv420p -vf setsar=2");
  const logo = await writePng(folder("logo.png"), 20, 20, () => [0, 0, 255]);
  await src.file(input).overlay(logo).to(sink.file(folder("a.mp4"))).run();
  const shown = await picture(folder("a.mp4"), 0, "scale=iw*sar:ih");
  assertEquals([shown.width, shown.height], [192, 64]);
  const row = Array.from({ length: 90 }, (_, x) => shown.at(x, 10));
  assertAlmostEquals(row.filter(([red, , blue]) => blue > red).length, 20, 1);
});

Deno.test("a GIF, whose frames would repeat for ever, gives a picture or a refusal", async () => {
  await using folder = await scratch();
  const gif = await clip(folder("a.gif"), "-an");
  await Deno.copyFile(gif, folder("no-extension"));
  const named = src.file(folder("no-extension")).to(sink.file(folder("a.mkv")));
  await assertRejects(() => named.check(), CheckError, "Convert it to a video");
  await assertRejects(() => src.file(gif).frames().next(), CheckError, "Convert it to a video");
  await src.file(gif).to(sink.file(folder("a.png"))).run();
  assert((await picture(folder("a.png"))).at(24, 16)[0] > 150);
});
