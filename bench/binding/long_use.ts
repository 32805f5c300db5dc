// Prints what the process holds after 500 runs, and again after 2,000 more. Needs V8's gc().
import { sink, src } from "../../mod.ts";

declare function gc(): void;

/** Memory in MiB, and open descriptors. */
export type Footprint = Record<"liveHeap" | "native" | "resident" | "descriptors", number>;

const { mallinfo } = Deno.dlopen("libc.so.6", {
  mallinfo: { parameters: [], result: { struct: Array<"u32">(10).fill("u32") } },
}).symbols;

/** What malloc has handed out and not had back: `hblkhd` and `uordblks`. */
function allocatedBytes(): number {
  const fields = new Uint32Array(mallinfo().buffer);
  return fields[4] + fields[7];
}

const pipeline = src.test({ numBuffers: 2 }).queue().to(sink.fake());

async function afterRuns(runs: number): Promise<Footprint> {
  for (let run = 0; run < runs; run++) await pipeline.run();
  // What a collection frees of native memory goes back on another thread, a little later.
  for (let round = 0; round < 3; round++) {
    gc();
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  const { heapUsed, rss } = Deno.memoryUsage();
  return {
    liveHeap: heapUsed / 2 ** 20,
    native: allocatedBytes() / 2 ** 20,
    resident: rss / 2 ** 20,
    descriptors: [...Deno.readDirSync("/proc/self/fd")].length,
  };
}

console.log(JSON.stringify([await afterRuns(500), await afterRuns(2000)]));
