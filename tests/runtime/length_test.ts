// Lengths at the limits of a container.
import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { CheckError, sink, src } from "../../mod.ts";
import { ffmpeg, ffprobe } from "../support/ffmpeg.ts";
import { PHOTO, scratch } from "../support/system.ts";

const still = (fps: number | string, duration?: string) =>
  src.image(PHOTO, { width: 32, fps, duration });
const hoursOf = async (path: string) =>
  Number((await ffprobe(path, "-show_format")).format.duration) / 3600;

Deno.test("a file just within its container's limit is whole, and one past it is refused", async () => {
  await using folder = await scratch();
  const cases = [["1/50", 582, "mp4"], ["1/50", 582, "mov"], ["1/200", 24, "mp4"]] as const;
  for (const [fps, hours, extension] of cases) {
    const path = folder(`a.${extension}`);
    await still(fps, `${hours}h`).to(sink.file(path)).run();
    const longer = still(fps, `${hours + 1}h`).to(sink.file(path));
    await assertRejects(() => longer.run(), CheckError, `holds only ${hours}.`);
    assertEquals(await hoursOf(path), hours);
  }
  for (const path of [folder("a.mkv"), folder("a.webm")]) {
    await still("1/3600", "1000h").to(sink.file(path)).run();
    assertEquals(await hoursOf(path), 1000);
    const longer = still("1/3600", "2600000h").to(sink.file(path));
    await assertRejects(() => longer.check(), CheckError, "holds only 2562047.78 h");
  }
});

Deno.test("the limit of an MP4 follows the frame rate, and a recording has none", async () => {
  const output = sink.file("a.mp4");
  for (const [fps, limit] of [[25, "477.21 h"], [29.97, "39.76 h"], [59.94, "19.88 h"]] as const) {
    await assertRejects(() => still(fps, "1000h").to(output).check(), CheckError, limit);
  }
  await src.image(PHOTO, { live: true, duration: "1000h" }).to(output).check({ strict: true });
});

Deno.test("the limit of an MP4 follows the rate of its sound", async () => {
  await using folder = await scratch();
  /** Two seconds of sound, far apart. */
  async function sound(rate: number, hours: number): Promise<string> {
    const path = folder(`${rate}-${hours}.mka`);
    const gap = `asetpts=PTS+gt(T\\,1)*${hours * 3600}/TB`;
    await ffmpeg("-f", "lavfi", "-i", `sine=r=${rate}:d=2`, "-c:a", "aac", "-af", gap, path);
    assertEquals(Math.round(await hoursOf(path)), hours);
    return path;
  }
  const output = sink.file(folder("a.mp4"));
  const tooLong = still(1).audio(await sound(48_000, 30)).to(output);
  await assertRejects(() => tooLong.check(), CheckError, "holds only 24.85 h");
  await still(1).audio(await sound(22_050, 30)).to(output).check({ strict: true });
});

Deno.test("a length that only a header declares gives a warning", async () => {
  await using folder = await scratch();
  const spread = ["-vf", "setpts=PTS+gt(N\\,20)*3600000/TB", "-fps_mode", "passthrough"];
  await ffmpeg(..."-f lavfi -i testsrc=s=32x32:d=1".split(" "), ...spread, folder("in.mkv"));
  assertEquals(Math.round(await hoursOf(folder("in.mkv"))), 1000);
  const said: string[] = [];
  await src.file(folder("in.mkv")).to(sink.file(folder("a.mp4")))
    .check({ onWarning: ({ message }) => said.push(message) });
  assertMatch(said.join(), /will fail if it lasts the 1000 h of its input/);
});
