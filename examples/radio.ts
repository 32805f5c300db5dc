// Streams music under a cover until Ctrl-C. A file is looped, and an internet radio is reconnected.
//
//   deno run -A examples/radio.ts
//   deno run -A examples/radio.ts http://radio.local:8000/live.mp3
//   deno run -A examples/radio.ts one.mp3 two.flac three.m4a
//   ffplay radio/index.m3u8
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;
const [first = `${media}/music.mp3`, ...others] = Deno.args;

await src.image(`${media}/cover.jpg`, { width: 1280, height: 720, fit: "blur", fps: 29.97 })
  .audio(others.length > 0 ? [first, ...others] : first, { loop: true })
  .to(sink.hls("radio/index.m3u8"))
  .run();
