// A Worker. Asked for a number it posts how many frames it read; given a launch string it starts
// that, posts "playing" and reads frames without end.
import { launch, src } from "gstpipe";

const port = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

port.onmessage = async ({ data }: MessageEvent<number | string>) => {
  if (typeof data === "string") {
    await launch(data).start();
    port.postMessage("playing");
  }
  let count = 0;
  const numBuffers = typeof data === "number" ? data : undefined;
  for await (const _ of src.test({ numBuffers }).caps({ width: 16, height: 16 }).frames()) count++;
  port.postMessage(count);
};
