// Shows a picture in a window for five seconds.
//   deno run -A examples/preview.ts
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

await src.image(`${media}/slate.png`, { duration: "5s" }).to(sink.display()).run();
