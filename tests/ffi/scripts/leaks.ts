// Uses every part of the binding, and ends each way, under GStreamer's leaks tracer. Prints the
// open descriptors after each round. With the argument "leak" it keeps one buffer.
import { el, launch, sink, src } from "gstpipe";
import * as gst from "gstpipe/gst";

const [media, leak] = Deno.args;
const endless = src.test().caps({ width: 16, height: 16 });

async function language(): Promise<void> {
  await src.test({ numBuffers: 2 }).to(sink.fake()).run();
  await src.file(media).to(sink.fake()).run();
  await src.frames([new Uint8Array(4)], { format: "RGBA", width: 1, height: 1, fps: 25 }).to(
    sink.fake(),
  ).run();
  for await (const _ of endless.frames()) break;
  for await (const _ of src.test({ numBuffers: 2 }).frames());
  await endless.pipe(el("identity", { errorAfter: 2 })).to(sink.fake()).run().catch(() => {});
  await launch("audiotestsrc ! videoflip ! fakesink").check().catch(() => {});
  await using running = await launch("videotestsrc name=s ! fakesink sync=true").start();
  running.element("s").set({ pattern: "ball" });
  await running.seek(1000);
  await running.pause();
}

async function objectModel(): Promise<void> {
  await gst.discover(`file://${media}`);
  await gst.discover("file:///no/such").catch(() => {});
  await using pipeline = gst.parseLaunch("videotestsrc ! tee name=t ! fakesink name=out");
  using tee = pipeline.element("t")!;
  using out = pipeline.element("out")!;
  using pad = tee.pad("sink")!;
  using probe = gst.Probe.count(pad);
  await pipeline.setState("playing");
  await probe.reached(3);
  using extra = tee.requestPad("src_%u");
  await tee.releasePad(extra);
  using sample = gst.Sample.lastOf(out)!;
  using buffer = sample.buffer()!;
  buffer.write(Uint8Array.of(1));
  using caps = gst.Caps.parse(pad.currentCaps()!);
  caps.setField("width", 2);
  for (const { name, readable } of out.properties()) if (readable) out.get(name);

  using source = gst.Element.fromUri("src", `file://${media}`);
  using bytes = source.pad("src")!;
  await source.setState("ready");
  await bytes.activatePull();
  using _range = await bytes.readRange(0, 4);
  await source.setState("null");
}

for (let round = 0; round < (leak ? 1 : 8); round++) {
  await language();
  await objectModel();
  // The waiter closes its descriptors a moment after the last pipeline.
  await new Promise((resolve) => setTimeout(resolve, 20));
  console.log([...Deno.readDirSync("/proc/self/fd")].length);
}
const kept = leak ? gst.Buffer.from(new Uint8Array(1)) : undefined;

// The tracer reports what is still alive when GStreamer shuts down.
Deno.dlopen("libgstreamer-1.0.so.0", { gst_deinit: { parameters: [], result: "void" } })
  .symbols.gst_deinit();
Deno.exit(kept?.disposed ? 1 : 0);
