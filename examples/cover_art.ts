// A song with its cover, as a video that ends when the song does.
//   deno run -A examples/cover_art.ts [PICTURE SONG]
import { sink, src } from "../mod.ts";

const media = `${import.meta.dirname}/media`;
const [picture = `${media}/cover.jpg`, song = `${media}/tune.mp3`] = Deno.args;

await src.image(picture, { width: 1920, height: 1080, fit: "contain" })
  .audio(song)
  .to(sink.file("song.mp4"))
  .run({ onProgress: ({ fraction = 0 }) => console.log(`${Math.round(fraction * 100)}%`) });
