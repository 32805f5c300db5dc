// Reads NV12 frames, the format that hardware encoders want, into script code.
//   deno run -A examples/nv12.ts
import { src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

const nv12 = src.image(`${media}/slate.png`, { numBuffers: 3 }).caps({ format: "NV12" });

for await (const { format, width, height, strides, timestamp } of nv12.frames()) {
  console.log(`${timestamp} ms: ${format} ${width}x${height}, strides ${strides}`);
}
