import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { sink, src } from "gstpipe";
import { scratch } from "../support/system.ts";
import { png } from "./support/images.ts";

const back = src.color("black", { width: 16, height: 16, live: true });

Deno.test("a watched overlay follows its file, and outlasts a broken one", async () => {
  await using at = await scratch();
  const [logo, warnings, seen] = [at("logo.png"), [] as string[], [] as number[]];
  Deno.writeFileSync(logo, png(8, 8, () => [100, 0, 0]));
  const frames = back.overlay(logo, { watch: true }).caps({ format: "RGBA" })
    .frames({ onWarning: ({ message }) => void warnings.push(message) });
  for await (const { data: [red] } of frames) {
    if (warnings.length > 0) break;
    if (red === seen.at(-1)) continue;
    seen.push(red);
    const next = png(8, 8, () => [200, 0, 0]);
    Deno.writeFileSync(logo, seen.length === 1 ? next : next.subarray(0, 40));
  }
  assertEquals(seen, [100, 200]);
  assertMatch(warnings.join(), /logo\.png": the PNG file is truncated/);
  const limited = back.overlay(logo, { maxPixels: 63 }).to(sink.fake());
  Deno.writeFileSync(logo, png(8, 8, () => [0, 0, 0]));
  await assertRejects(() => limited.check(), Error, "over the limit of 63");
});
