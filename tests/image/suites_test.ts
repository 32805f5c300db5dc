import { assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/system.ts";
import { assertClose, assertPsnr, withoutAlpha } from "./support/images.ts";
import { Folder } from "./support/launch.ts";

const SUITES = join(ROOT, "../shared/images");
const ignore = !existsSync(SUITES);

/** Links a suite into the folder, and lists its images. */
function linkSuite(folder: Folder, suite: string, extension: string): string[] {
  symlinkSync(join(SUITES, suite), join(folder.path, suite));
  return readdirSync(join(SUITES, suite), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(extension)).map((name) => `${suite}/${name}`);
}

async function checkSuite(
  folder: Folder,
  files: string[],
  invalid: string[],
  judge: (file: string, frame: Uint8Array) => void | Promise<void>,
): Promise<void> {
  const valid = files.filter((file) => !invalid.includes(file));
  const frames = await folder.frames(valid.map((file) => [`location=${file}`, "format=RGBA"]));
  for (const [i, file] of valid.entries()) await judge(file, frames[i]);
  for (const file of invalid) {
    const pipeline = `staticimagesrc num-buffers=1 location=${file} ! fakesink`;
    assertStringIncludes(await folder.error(pipeline), file);
  }
}

Deno.test("PngSuite: valid files match, invalid ones are refused", { ignore }, async () => {
  using folder = new Folder();
  const files = linkSuite(folder, "pngsuite", ".png");
  const invalid = files.filter((file) => file.includes("/x"));
  assertEquals([files.length, invalid.length], [175, 14]);
  const visible = (pixels: Uint8Array) => pixels.map((value, i) => pixels[i | 3] && value);
  await checkSuite(folder, files, invalid, (file, frame) => {
    assertClose(visible(frame), visible(folder.read(file.replace(/png$/, "rgba"))), 1, file);
  });
});

Deno.test("jpegsuite: files match djpeg, DNL ones are refused", { ignore }, async () => {
  using folder = new Folder();
  const files = linkSuite(folder, "jpegsuite", ".jpg");
  const invalid = files.filter((file) => file.includes("dnl"));
  assertEquals([files.length, invalid.length], [81, 2]);
  await checkSuite(folder, files, invalid, async (file, frame) => {
    const ppm = await folder.output(`djpeg ${file.includes("cmyk") ? "" : "-rgb"} -pnm ${file}`);
    const [head, width, height] = /^P6\s(\d+) (\d+)\s255\s/.exec(new TextDecoder().decode(ppm))!;
    assertEquals(frame.length, Number(width) * Number(height) * 4, file);
    assertPsnr(withoutAlpha(frame), ppm.subarray(head.length), 50, file);
  });
});
