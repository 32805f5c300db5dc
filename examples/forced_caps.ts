// The source itself scales and converts to the caps that follow it.
//   deno run -A examples/forced_caps.ts
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

const pipeline = src.image(`${media}/slate.png`, { numBuffers: 30 })
  .caps({ format: "BGRA", width: 640, height: 360 })
  .to(sink.fake());

console.log(String(pipeline));
await pipeline.run();
