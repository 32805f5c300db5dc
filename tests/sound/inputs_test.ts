import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { sink, src } from "gstpipe";
import { synthesize } from "../compiler/support.ts";
import { assertNear, packets } from "../still/support.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { assertWhole, cover, hear, joined, tone } from "./support.ts";

Deno.test("joined files keep their length and pitch, where one alone would be copied", async (t) => {
  await using at = await scratch();
  for (const [type, output] of [["mp3", "mkv"], ["aac", "mp4"], ["ogg", "webm"], ["oga", "mkv"]]) {
    await t.step(`${type} into ${output}`, async () => {
      const parts = await Promise.all([
        tone(at(`a.${type}`), 2, "-ac 2 -b:a 64k"),
        tone(at(`b.${type}`), 3, "-ar 32000 -b:a 48k", 880),
      ]);
      const sound = await joined(at(`joined.${type}`), ...parts);
      const heard = await assertWhole(sound, at(`out.${output}`), 5, 0.25);
      assertNear(heard.pitchAt(1.8), 440, 10);
      assertNear(heard.pitchAt(4.8), 880, 10);
    });
  }
});

Deno.test("chained Ogg is read whole where a part comes twice", async () => {
  await using at = await scratch();
  const [jingle, talk] = await Promise.all([tone(at("a.ogg"), 0.5), tone(at("b.ogg"), 1, "", 880)]);
  await assertWhole(await joined(at("twice.ogg"), talk, talk), at("out.webm"), 2);
  const show = await joined(at("show.ogg"), jingle, talk, jingle);
  assertNear((await assertWhole(show, at("out.mp4"), 2)).pitchAt(1.8), 440, 10);
});

Deno.test("AC-3 may go from surround to mono", async () => {
  await using at = await scratch();
  const parts = await Promise.all([tone(at("a.ac3"), 1, "-ac 6"), tone(at("b.ac3"), 1, "", 880)]);
  const heard = await assertWhole(await joined(at("both.ac3"), ...parts), at("out.mp4"), 2);
  assertNear(heard.pitchAt(1.5), 880, 10);
});

Deno.test("joined FLAC files are read whole, or get a warning", async () => {
  await using at = await scratch();
  const [mono, stereo] = await Promise.all([tone(at("a.flac"), 1), tone(at("b.flac"), 1, "-ac 2")]);
  await assertWhole(await joined(at("same.flac"), mono, mono), at("out.mkv"), 2);
  const { warnings } = await src.image(await cover(at("a.png")))
    .audio(await joined(at("mixed.flac"), mono, stereo))
    .to(sink.file(at("out.mkv"))).run({ onWarning() {} });
  assertStringIncludes(warnings[0].message, 'mixed.flac" is several FLAC files joined');
});

Deno.test("a header's byte rate is not believed", async () => {
  await using at = await scratch();
  const sound = await tone(at("a.wav"), 4, "-ar 8000 -c:a adpcm_ima_wav");
  const bytes = Deno.readFileSync(sound);
  // Four bits a sample take 4000 bytes a second.
  new DataView(bytes.buffer).setUint32(28, 16000, true);
  Deno.writeFileSync(sound, bytes);
  await assertWhole(sound, at("out.mp4"), (await hear(sound)).seconds);
  const plain = Deno.readFileSync(await tone(at("b.wav"), 1));
  for (const nonsense of [0, 9_000_000]) {
    new DataView(plain.buffer).setUint32(28, nonsense, true);
    Deno.writeFileSync(at("b.wav"), plain);
    await assertWhole(at("b.wav"), at("out.mp4"), 1);
  }
});

Deno.test("a WAV file with an odd number of bytes of sound is read", async () => {
  await using at = await scratch();
  const sound = await tone(at("a.wav"), 1, "-af atrim=end_sample=22051 -c:a pcm_u8");
  assertEquals((await probe(sound)).audio.duration_ts, 22051);
  await assertWhole(sound, at("out.mp4"), 0.5);
});

Deno.test("MP3 in a WAV file is read past its last whole block", async () => {
  await using at = await scratch();
  const sound = await tone(at("a.wav"), 1.1, "-c:a libmp3lame -b:a 32k");
  assertEquals(new DataView(Deno.readFileSync(sound).buffer).getUint16(32, true), 1152);
  await assertWhole(sound, at("out.mp4"), (await hear(sound)).seconds - 0.03);
});

Deno.test("an AIFF file opens every time", async () => {
  await using at = await scratch();
  const sound = await tone(at("a.aiff"), 0.2, "-ac 2");
  const job = src.image(await cover(at("a.png"))).audio(sound).to(sink.file(at("out.mp4")));
  for (let run = 0; run < 20; run++) await job.run({ strict: true });
  assertEquals((await probe(at("out.mp4"))).frames, 5);
});

Deno.test("very short sound gives a file that opens", async () => {
  await using at = await scratch();
  const cases = [["m4a", "mp4", 0.005], ["opus", "webm", 0.005], ["wav", "mkv", 0.0001]] as const;
  for (const [type, output, seconds] of cases) {
    const sound = await tone(at(`a.${type}`), seconds);
    assert((await assertWhole(sound, at(`out.${output}`), seconds)).seconds > 0);
  }
});

Deno.test("an edit list is followed, whether the sound is copied or encoded", async () => {
  await using at = await scratch();
  const halves = "aevalsrc='sin(2*PI*t*if(lt(t,2),880,440))/4':d=4";
  // Sound is kept from the video's last keyframe, which is at the start.
  await synthesize(at("whole.m4a"), ["color=s=32x32:d=4", halves]);
  await ffmpeg("-ss", "2.3", "-i", at("whole.m4a"), "-c", "copy", at("cut.m4a"));
  assert((await packets(at("cut.m4a"), "a"))[0].time < -0.5, "It holds sound from before the cut");
  await ffmpeg("-itsoffset", "1", "-i", at("whole.m4a"), "-c", "copy", at("late.m4a"));
  for (const output of [at("out.mp4"), at("out.webm")]) {
    assertNear((await assertWhole(at("cut.m4a"), output, 1.7)).pitchAt(0.1), 440, 10);
    await assertWhole(at("late.m4a"), output, 4);
  }
});

Deno.test("the default track is taken, whatever the codec of the first", async () => {
  await using at = await scratch();
  const tones = [880, 440].flatMap((pitch) => ["-f", "lavfi", "-i", `sine=f=${pitch}:d=1`]);
  for (const [type, first] of [["mkv", "aac"], ["mkv", "flac"], ["mp4", "aac"]]) {
    const options = `-map 0 -map 1 -c:a:0 ${first} -c:a:1 aac -disposition:a:0 0 -disposition:a:1`;
    await ffmpeg(...tones, ...options.split(" "), "default", at(`two.${type}`));
    assertNear((await assertWhole(at(`two.${type}`), at("out.mkv"), 1)).pitchAt(0.5), 440, 10);
  }
});

Deno.test("channels that have no places are mixed down", async () => {
  await using at = await scratch();
  const channels = Array(13).fill("sin(2*PI*440*t)/4").join("|");
  await ffmpeg("-f", "lavfi", "-i", `aevalsrc=${channels}:d=1:s=8000`, at("a.wav"));
  assertEquals((await probe(at("a.wav"))).audio.channel_layout, undefined);
  assertNear((await assertWhole(at("a.wav"), at("out.mp4"), 1)).pitchAt(0.5), 440, 10);
});
