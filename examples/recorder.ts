// Records a camera round the clock, without encoding it, and keeps the last week. Ctrl-C stops it.
// A lost camera finishes the file and fails the run, so have a service manager restart it.
//
//   deno run -A examples/recorder.ts rtsp://camera.local/main recordings/door.mp4
import { sink, src } from "../mod.ts";

const [uri, output] = Deno.args;
if (!output) {
  console.error("Usage: recorder.ts URI OUTPUT.{mp4,mkv}");
  Deno.exit(2);
}

let shown: string | undefined;
await src.uri(uri)
  .to(sink.file(output, { codec: "copy", segment: "10m", keep: "7d" }))
  .run({
    onProgress({ recording: [file] = [] }) {
      if (file && file !== shown) console.log(`Recording to ${shown = file}`);
    },
  });
