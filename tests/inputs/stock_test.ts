// Where there is no plugin, the stock elements do what they can, and the rest is a warning.
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { mp4Faults } from "../../runtime/host/mp4_faults.ts";
import { probe } from "../support/ffmpeg.ts";
import { scratch, succeed } from "../support/system.ts";
import { counting, make, stockPlan, tone } from "./support.ts";

Deno.test("the MP4s that the stock demuxer misreads are told from the others", async () => {
  await using folder = await scratch();
  const plain = await make(folder("a.mp4"), `${counting(5, 3)} ${tone(3)} -sc_threshold 0`);
  const paths = [
    plain,
    await make(folder("b.mp4"), `-ss 1 -i ${plain} -c copy`),
    await make(folder("c.mp4"), `${counting(5, 3)} ${tone(0.3)}`),
    await make(folder("d.mp4"), `${counting(5, 1)} -color_range pc -movflags write_colr`),
  ].map(mp4Faults);
  assertEquals(paths.map(({ losesTrack }) => losesTrack), [false, true, true, false]);
  assertEquals(paths.map(({ hidesFullRange }) => hidesFullRange), [false, false, false, true]);
});

Deno.test("with no plugin, audioTrack works, and HDR and an unchosen track are warned of", async () => {
  await using folder = await scratch();
  const hdr = "-color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc " +
    "-vf setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc";
  const input = await make(
    folder("a.mkv"),
    `${counting(5, 2)} ${tone(1)} ${tone(2)} -map 0 -map 1 -map 2 -c:a aac ${hdr}`,
  );
  assertEquals((await probe(input)).video.color_transfer, "smpte2084");
  const output = sink.file(folder("a.mp4"));
  const { warnings } = await stockPlan(input, src.file(input).to(output));
  assertMatch(warnings.map(({ message }) => message).join(), /first audio track.*not tone-mapped/);

  const chosen = src.file(input, { audioTrack: 2, toneMap: false }).to(output);
  const plan = await stockPlan(input, chosen);
  assertEquals(plan.warnings, []);
  assertStringIncludes(plan.launch, "! decodebin ");
  await succeed("gst-launch-1.0", ["-q", ...plan.launch.split(" ")]);
  assertEquals(Math.round((await probe(folder("a.mp4"))).audio.duration), 2);
});

Deno.test("with no plugin, a transport stream is warned of", async () => {
  await using folder = await scratch();
  const input = await make(folder("a.ts"), `${counting(5, 1)} -c:v libx264`);
  const { warnings } = await stockPlan(input, src.file(input).to(sink.file(folder("a.mp4"))));
  assertMatch(warnings[0].message, /a.ts" may lose its first sound, and any pause/);
});
