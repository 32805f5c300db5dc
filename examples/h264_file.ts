// Five seconds of a picture as an MP4 that browsers and phones play.
//   deno run -A examples/h264_file.ts [OUTPUT]
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;
const [output = "slate.mp4"] = Deno.args;

await src.image(`${media}/slate.png`, { fps: 30, numBuffers: 150 })
  .caps({ format: "I420", width: 1280, height: 720 })
  .to(sink.file(output))
  .run();
