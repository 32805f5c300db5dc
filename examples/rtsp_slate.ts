// Serves a picture over RTSP until Ctrl-C. Replace the file, and viewers see the new one.
//   deno run -A examples/rtsp_slate.ts [PICTURE] [PORT]
//   ffplay rtsp://127.0.0.1:8554/live
import { sink, src } from "../mod.ts";

const [picture = `${import.meta.dirname}/media/slate.png`, port = "8554"] = Deno.args;

await using running = await src.image(picture, { fps: 30, watch: true })
  .to(sink.rtsp({ port: Number(port) }))
  .start();

for await (const message of running.messages()) {
  if (message.type === "element" && message.name === "rtsp-listening") {
    console.log(`Serving ${message.fields.url}`);
  }
}
