/**
 * Draws and synthesises the sample media of the tutorial and the cookbook, so that all of it is
 * our own. It needs an ffmpeg with librsvg and flite, such as Debian's.
 *
 * Usage: deno run -A tools/make_media.ts
 * @module
 */
import { ffmpeg } from "../tests/support/ffmpeg.ts";
import { ROOT, scratch } from "../tests/support/system.ts";
import { boat, city, dunes, mountains, speaker } from "./manual/scenes.ts";

const MEDIA = `${ROOT}/examples/media`;
const FPS = 25;
const WORDS = "Hello, and welcome. Today we sail to the islands.";

/** A broken chord, four notes a second, whose root falls after three seconds. */
const NOTE = "220*pow(2,(floor(mod(t*4,4))*4-gt(mod(t*4,4),2)-5*gte(t,3))/12)";
const MUSIC = `aevalsrc='0.6*exp(-9*mod(t,0.25))*min(1,200*mod(t,0.25))*sin(2*PI*${NOTE}*t)':d=6`;
const WAVES = "anoisesrc=color=brown:seed=1:amplitude=0.2:r=22050,tremolo=f=0.4:d=0.8";

async function video(name: string, draw: (time: number) => string, seconds: number, sound: string) {
  await using frames = await scratch();
  for (let frame = 0; frame < seconds * FPS; frame++) {
    Deno.writeTextFileSync(frames(`${frame}.svg`), draw(frame / FPS));
  }
  await ffmpeg(
    ...["-framerate", `${FPS}`, "-i", frames("%d.svg"), "-f", "lavfi", "-i", sound],
    ...["-vf", "scale=out_color_matrix=bt709,format=yuv420p", "-colorspace", "bt709"],
    ...["-crf", "30", "-preset", "veryslow", "-g", "50", "-ar", "22050", "-b:a", "24k"],
    ...["-t", `${seconds}`, "-movflags", "faststart", `${MEDIA}/${name}`],
  );
}

await using folder = await scratch();
Deno.mkdirSync(`${MEDIA}/trip`, { recursive: true });
for (const [name, draw] of Object.entries({ mountains, dunes, city })) {
  Deno.writeTextFileSync(folder("still.svg"), draw());
  const size = ["-width", "1280", "-height", "720"];
  await ffmpeg(
    ...size,
    "-i",
    folder("still.svg"),
    "-q:v",
    "6",
    "-pix_fmt",
    "yuvj420p",
    `${MEDIA}/trip/${name}.jpg`,
  );
}
await video("talk.mp4", speaker, 4, `flite=text='${WORDS}':voice=slt,apad`);
await video("boat.mp4", boat, 8, WAVES);
await ffmpeg("-f", "lavfi", "-i", MUSIC, "-b:a", "32k", `${MEDIA}/music.mp3`);
