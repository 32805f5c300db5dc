// Shows a card while a camera is down, and the camera again when it is back. Ctrl-C stops it.
//
//   deno run -A examples/camera_fallback.ts rtsp://camera.local/main archive.mp4
//   deno run -A examples/camera_fallback.ts udp://0.0.0.0:5000 live/index.m3u8 back-soon.png
import { sink, src } from "../mod.ts";

const [uri, output, picture] = Deno.args;
if (!output) {
  console.error("Usage: camera_fallback.ts URI OUTPUT.{mp4,mkv,m3u8} [PICTURE]");
  Deno.exit(2);
}

const size = { width: 1280, height: 720 };
const card = picture
  ? src.image(picture)
  : src.test({ pattern: "smpte75", fps: 1, ...size }).text("Back soon");

const stopping = new AbortController();
Deno.addSignalListener("SIGINT", () => stopping.abort());
Deno.addSignalListener("SIGTERM", () => stopping.abort());

await using running = await src.uri(uri)
  .fallback(card, { ...size, fps: 25, timeout: "2s" })
  .to(output.endsWith(".m3u8") ? sink.hls(output) : sink.file(output))
  .start({ signal: stopping.signal });

for await (const message of running.messages()) {
  if (message.type === "warning") console.warn(message.text);
  if (message.type === "element" && message.name === "feedswitch") {
    console.log(`Showing the ${message.fields.active}: ${message.fields.reason}`);
  }
}
