// Two sources into a compositor, and its output to a video and a poster.
//   deno run -A examples/picture_in_picture.ts
import { el, sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

const back = src.image(`${media}/slate.png`, { width: 640, height: 360, fps: 30, duration: "2s" });
const inset = src.test({ width: 160, height: 90, fps: 30, duration: "2s" });

await src.merge([back, { from: inset, pad: { xpos: 464, ypos: 16 } }], { into: el("compositor") })
  .to(sink.file("inset.mp4"), (poster) => poster.resize({ width: 320 }).to(sink.file("poster.png")))
  .run();
