// Pictures of different shapes in turn, with crossfades and music.
//   deno run -A examples/slideshow.ts
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

const slides = [
  { image: `${media}/slate.png`, duration: "1.5s" },
  { image: `${media}/cover.jpg`, duration: "2.5s" },
];

await src.slides(slides, { width: 1280, height: 720, fps: 30, crossfade: "500ms" })
  .audio(`${media}/tune.mp3`)
  .to(sink.file("show.mp4"))
  .run();
