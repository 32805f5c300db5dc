// The same through the object model.
import { parseLaunch } from "../../gst.ts";

await using pipeline = parseLaunch("fakesrc num-buffers=1 ! fakesink");
const ended = new Promise((resolve) =>
  pipeline.onMessage((it) => it.type === "eos" && resolve(it))
);
await pipeline.setState("playing");
await ended;
