// A logo and a caption on moving video, as WebM.
//   deno run -A examples/watermark.ts
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

await src.test({ pattern: "ball", width: 640, height: 360, duration: "2s" })
  .overlay(`${media}/logo.png`, { position: "top-right", x: 16, y: 16, width: 64, opacity: 0.8 })
  .text("Q&A at <noon>", { size: 28, color: "#ffd166" })
  .to(sink.file("watermark.webm", { quality: 60 }))
  .run();
