/**
 * Records a cover with music for a simulated week, and fails unless picture and sound are within a
 * frame of each other all along.
 *
 *   deno run -A tools/week.ts list|radio [HOURS] [PPM] [aac|flac]
 *
 * The pipeline is the real one, live, at 29.97 fps with H.264 and AAC. Only its clock is replaced,
 * by one that skips each wait. `list` loops two files at 44.1 kHz. `radio` plays MP3 from a station
 * whose clock is PPM parts in a million fast: -100 by default, which is a minute a week slow.
 * The week takes about three hours of CPU time, or half of that with FLAC in the place of AAC, and a
 * few GB of temporary disk.
 * @module
 */
import { assert, assertEquals } from "@std/assert";
import { sink, src } from "../mod.ts";
import { make } from "../tests/feed/support/media.ts";
import { Station } from "../tests/feed/support/station.ts";
import { scratch, until } from "../tests/support/system.ts";
import { installClock } from "../tests/feed/support/fast_clock.ts";
import { beepAfter, timingOf } from "../tests/feed/support/long_recording.ts";

const FRAME = 1001 / 30000;
/** The samples in a packet. */
const PACKET = { aac: 1024, flac: 4608 };
/** The samples of the two songs, which fill no whole number of frames or packets. */
const SONGS = [200_003, 300_007];
const RADIO_KBITS = 128;
/** The station sends once in this many seconds. */
const STEP = 2;

const [kind, hours = "168", ppm = "-100", codec = "aac"] = Deno.args;
const audioCodec = (["aac", "flac"] as const).find((each) => each === codec);
const isTimed = Number(hours) > 0 && Number.isFinite(Number(ppm));
if (!["list", "radio"].includes(kind) || !isTimed || !audioCodec) {
  console.error("Usage: week.ts list|radio [HOURS] [PPM] [aac|flac]");
  Deno.exit(2);
}
const [isRadio, seconds] = [kind === "radio", Number(hours) * 3600];

await using folder = await scratch();
const clock = await installClock(folder("clock.so"));
const [cover, first, second, broadcast, path] = ["a.png", "1.mp3", "2.flac", "3.mp3", "out.mkv"]
  .map(folder);
const beep = "-f lavfi -i aevalsrc='between(t,1,1.1)*sin(2764*t)/2':s=44100:c=stereo";
await Promise.all([
  make("-f lavfi -i color=navy:s=64x36 -frames:v 1", cover),
  make(`${beep} -af atrim=end_sample=${SONGS[0]} -t 10`, first),
  make(`-f lavfi -i anullsrc=r=44100 -af atrim=end_sample=${SONGS[1]} -t 10`, second),
  make(`${beep} -t 10 -b:a ${RADIO_KBITS}k -reservoir 0 -write_xing 0 -id3v2_version 0`, broadcast),
]);

await using station = new Station();
const bytes = await Deno.readFile(broadcast);
const broadcastSeconds = bytes.length / (RADIO_KBITS * 125);
station.now = () => clock.now * (1 + Number(ppm) / 1e6);
station.turnOn({ type: "audio/mpeg", bytes, seconds: broadcastSeconds, burst: 4 });

await using running = await src.image(cover, { fps: 29.97, live: true })
  .audio(isRadio ? station.uri : [first, second], { loop: !isRadio })
  .to(sink.file(path, { audioCodec }))
  .start();

const held = { least: Infinity, most: 0 };
while (clock.now < seconds) {
  if (isRadio) {
    // Only what is due is sent, so this never holds if the playout has failed to keep up with it.
    station.wake();
    const inHand = () => Number(running.element("radio").get("buffered")) / 1000;
    await until(() => inHand() > STEP + 0.1);
    held.least = Math.min(held.least, inHand());
    held.most = Math.max(held.most, inHand());
  }
  // The picture and the sound each wait for the clock, and so does the radio.
  clock.run(STEP, isRadio ? 3 : 2);
}
const elapsed = clock.now;
const { warnings } = await clock.during(running.stop());
assertEquals(warnings, []);

const { ends, apart } = await timingOf(path, [
  FRAME,
  PACKET[audioCodec] / (isRadio ? 48000 : 44100),
]);
const ms = (time: number) => `${(time * 1000).toFixed(1)} ms`;
console.log(`${kind}: ${elapsed.toFixed(1)} s on the clock`);
console.log(
  `The picture ends at ${ends[0].toFixed(3)} s, and the sound at ${ends[1].toFixed(3)} s`,
);
console.log(`They are at most ${ms(apart)} apart, and a frame is ${ms(FRAME)}`);
assert(apart < FRAME && ends.every((end) => end > elapsed - 1 && end < clock.now + 1));

const period = isRadio ? broadcastSeconds : (SONGS[0] + SONGS[1]) / 44100;
const [early, late] = await Promise.all(
  [0, elapsed - period - 3].map((from) => beepAfter(path, from, period + 2)),
);
assert(late > early, "The music is not heard at the end");
if (isRadio) {
  console.log(
    `No gap, with ${held.least.toFixed(1)} to ${held.most.toFixed(1)} s of sound in hand`,
  );
} else {
  const loops = Math.round((late - early) / period);
  const error = late - early - loops * period;
  console.log(`After ${loops} loops, the music is ${ms(error)} from its place`);
  assert(Math.abs(error) < FRAME);
}
