/** No v4l2loopback device is at hand, so these go only as far as the device's door. */
import { assertEquals, assertRejects } from "@std/assert";
import { launch, PipelineError, sink, src } from "../../mod.ts";
import { scratch } from "../support/system.ts";
import { draw } from "./support.ts";

Deno.test("a device is handed every frame of a still, as YUY2", async () => {
  await using files = await scratch();
  const slate = src.image(await draw(files("a"), "color=white:64x48"), { numBuffers: 10 });
  const text = String(slate.to(sink.device("DEVICE")));
  await launch(text.replace("v4l2sink device=DEVICE", `filesink location=${files("raw")}`))
    .run();
  const bytes = Deno.readFileSync(files("raw"));
  assertEquals(bytes.length, 10 * 64 * 48 * 2);
  assertEquals([...bytes.subarray(0, 4)], [235, 128, 235, 128]);
});

Deno.test("a missing device is an error that names it", async () => {
  await using files = await scratch();
  const pipeline = src.test().to(sink.device(files("video9")));
  await assertRejects(() => pipeline.run(), PipelineError, files("video9"));
});
