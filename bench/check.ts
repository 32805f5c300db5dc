/** Checking and running a long chain: against ten chains of a tenth of its length. */
import { CheckError, el, type Pipeline, sink, src } from "gstpipe";
import { median } from "./support/measure.ts";
import { report, type Row } from "./support/report.ts";

function captions(count: number) {
  let chain = src.test({ numBuffers: 1 });
  for (let step = 0; step < count; step++) chain = chain.text(`${step}`);
  return chain;
}

async function refused(pipeline: Pipeline): Promise<void> {
  const error = await pipeline.check().catch((error) => error);
  if (!(error instanceof CheckError)) throw new Error("The wrong link was not refused");
}

const WORKS: Record<string, (steps: number) => Promise<unknown>> = {
  "check": (steps) => captions(steps).to(sink.fake()).check(),
  "check with a wrong link": (steps) =>
    refused(captions(steps).pipe(el("audioconvert")).to(el("fakesink"))),
  "run of one frame": (steps) => captions(steps).to(sink.fake()).run(),
};

async function timed(times: number, work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  for (let count = 0; count < times; count++) await work();
  return performance.now() - start;
}

const rows: Row[] = [];
for (const [name, work] of Object.entries(WORKS)) {
  const [long, short]: number[][] = [[], []];
  for (let round = 0; round < 3; round++) {
    short.push(await timed(10, () => work(100)));
    long.push(await timed(1, () => work(1000)));
  }
  const title = `${name}: 1,000 text steps / 10 chains of 100`;
  rows.push({ work: title, unit: "ms", ours: median(long), peer: median(short), atMost: 1.5 });
}
report("Long chains", rows);
