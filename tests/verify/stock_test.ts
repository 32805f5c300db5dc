// With no plugin, a run counts what goes into its encoders with a stock element.
import { assertEquals } from "@std/assert";
import { version } from "../../ffi/mod.ts";
import { compilePlugin, copyCheckout, newUser, runIn } from "../install/support.ts";
import { synthesize } from "../compiler/support.ts";
import { ROOT } from "../support/system.ts";

Deno.test("with no plugin, a lost frame fails the run, and a whole file does not", {
  ignore: version().minor < 20,
}, async () => {
  await using user = await newUser();
  const clone = copyCheckout(user.home("gst pipe"));
  const lossy = await Deno.readTextFile(`${ROOT}/tests/verify/lossy_encoder.c`);
  await compilePlugin(lossy, `${clone}/lossy/libgstlossy.so`);
  await synthesize(`${clone}/in.mkv`, ["testsrc=d=1:s=64x48:r=30", "sine=d=1"]);
  const code = `import { sink, src } from "./mod.ts";
const sources = [[src.file("in.mkv")], [src.test({ width: 64, height: 48, numBuffers: 30 }), "lossyenc"]];
for (const [source, encoder] of sources) {
  const run = source.to(sink.file("a.mp4", { encoder })).run({ pluginDirs: ["lossy"] });
  console.log(await run.then(() => "written", (error) => error.message.split(",")[0]));
}`;
  const flags = ["--allow-ffi", "--allow-read=.", "--allow-write=."];
  assertEquals(await runIn(user, clone, { code, flags }), {
    code: 0,
    stdout: 'written\n"a.mp4" came out with only 29 of its 30 frames',
    stderr: "",
  });
  assertEquals(user.cached(), []);
});
