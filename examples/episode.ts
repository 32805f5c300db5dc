// A title card, a clip with a lower third and a closing picture, over music, with thumbnails.
//   deno run -A examples/episode.ts
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

await src.sequence([
  src.color("navy", { duration: "2s" }).text("Episode 12", { position: "center" }),
  src.test({ pattern: "ball", width: 640, height: 360, fps: 30, duration: "3s" })
    .text("Our guest", { start: "1s", end: "2.5s", fade: "300ms", background: "#000a" }),
  src.image(`${media}/cover.jpg`, { duration: "2s" }),
], { crossfade: "500ms" })
  .mix(`${media}/tune.mp3`, { volume: 0.5, loop: true })
  .fade({ out: "1s" })
  .to(sink.file("episode.mp4"), sink.pictures("episode-{n}.jpg", { every: "3s" }))
  .run();
