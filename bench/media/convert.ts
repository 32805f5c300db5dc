// Converts one file. The third and the fourth argument are the options of its source and its sink.
import { sink, src } from "../../mod.ts";

const [input, output, reading, writing] = Deno.args;
await src.file(input, JSON.parse(reading)).to(sink.file(output, JSON.parse(writing))).run();
