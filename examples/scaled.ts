// Scaling by properties: with a width alone, the height keeps the shape.
//   deno run -A examples/scaled.ts
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;

await src.image(`${media}/slate.png`, { width: 320 }).to(sink.file("thumbnail.jpg")).run();
