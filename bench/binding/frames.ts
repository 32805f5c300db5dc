// Reads a byte of each frame, and prints frames a second, counted from the first frame.
import { src } from "../../mod.ts";

const [image, numBuffers] = [Deno.args[0], Number(Deno.args[1])];
const source = src.image(image, { numBuffers }).caps({ format: "RGBA", width: 1920, height: 1080 });

let start: number | undefined;
let count = 0;
let last = 0;
for await (const { data } of source.frames()) {
  if (data[data.length - 1] !== 255) throw new Error("The last pixel is not opaque");
  if (start === undefined) start = performance.now();
  else if (++count === numBuffers - 1) last = performance.now();
}
console.log(count / (last - start!) * 1000);
