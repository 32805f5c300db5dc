// Exactly 100 frames at the NTSC rate.
//   deno run -A examples/frame_count.ts
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

await src.image(`${media}/slate.png`, { fps: 29.97, numBuffers: 100 })
  .to(sink.file("hundred.mkv"))
  .run();
