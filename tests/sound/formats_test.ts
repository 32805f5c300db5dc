// Sound in formats that GStreamer's own parsers do not read.
import { assert, assertMatch, assertRejects } from "@std/assert";
import { CheckError, sink, src } from "gstpipe";
import { assertNear } from "../still/support.ts";
import { probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { assertWhole, cover, tone } from "./support.ts";

/** Turns the plainest WAV file of 16 bits into its big-endian form. */
function toBigEndian(path: string): void {
  const bytes = Deno.readFileSync(path);
  assert(String.fromCharCode(...bytes.subarray(36, 40)) === "data");
  for (const at of [4, 16, 24, 28, 40]) bytes.subarray(at, at + 4).reverse();
  for (const at of [20, 22, 32, 34]) bytes.subarray(at, at + 2).reverse();
  for (let at = 44; at < bytes.length; at += 2) bytes.subarray(at, at + 2).reverse();
  bytes[3] = "X".charCodeAt(0);
  Deno.writeFileSync(path, bytes);
}

Deno.test("CAF, compressed AIFF-C, big-endian WAV and slow mu-law are read", async () => {
  await using at = await scratch();
  const sounds = await Promise.all([
    tone(at("a.caf"), 0.6, "-c:a pcm_f32le -ac 6"),
    tone(at("a.aifc"), 0.6, "-c:a pcm_alaw"),
    tone(at("big.wav"), 0.6, "-fflags +bitexact"),
    // The decoder's last buffer is mostly empty, and would add a quarter of a second.
    tone(at("slow.wav"), 0.6, "-c:a pcm_mulaw -ar 3600"),
  ]);
  toBigEndian(at("big.wav"));
  for (const sound of sounds) {
    assertNear((await assertWhole(sound, at("out.mp4"), 0.6)).pitchAt(0.4), 440, 10);
  }
});

Deno.test("a CAF file that is cut off is refused as such", async () => {
  await using at = await scratch();
  const sound = await tone(at("a.caf"), 2);
  await Deno.truncate(sound, Deno.statSync(sound).size - 2000);
  const job = src.image(await cover(at("a.png"))).audio(sound).to(sink.file(at("out.mp4")));
  await assertRejects(() => job.run(), CheckError, 'a.caf": it is cut off');
});

Deno.test("sound that nothing reads is refused with its format and the cure", async () => {
  await using at = await scratch();
  const picture = src.image(await cover(at("a.png")));
  const cases = [
    ["a.caf", "adpcm_ima_qt", 'CAF with the codec "ima4"'],
    ["a.wav", "pcm_s64le", "64-bit integers"],
    ["a.w64", "pcm_f32le -ac 6", "floats in Wave64"],
  ];
  for (const [name, codec, cause] of cases) {
    const sound = await tone(at(name), 0.2, `-c:a ${codec}`);
    assert(codec.startsWith((await probe(sound)).audio.codec_name));
    const job = picture.audio(sound).to(sink.file(at("out.mp4")));
    assertMatch(
      (await assertRejects(() => job.run(), CheckError, cause)).message,
      /Convert it to FLAC/,
    );
  }
});
