// Applies the worked examples of docs/extending.md to a copy of the source, and runs them.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertColor, picture, probe } from "../support/ffmpeg.ts";
import { blocksIn, readPage } from "../support/pages.ts";
import { DENO, ROOT, scratch, succeed } from "../support/system.ts";

const COPIED = "cli docs dsl examples ffi runtime tools deno.json deno.lock gst.ts mod.ts";
/** With the objects that are already built, `make` compiles only what is new. */
const OF_PLUGIN = "Makefile sources.txt src tests/check.mk build/obj build/libgststaticimagesrc.so";

function patched(text: string, diff: string): string {
  const [before, after] = [diff.replace(/^\+.*\n/gm, ""), diff]
    .map((lines) => lines.replace(/^./gm, ""));
  assertEquals(text.split(before).length, 2, `This must stand exactly once:\n${before}`);
  return text.replace(before, () => after);
}

Deno.test("a step, a sink and a C element can be added as the page says", async () => {
  await using copy = await scratch();
  const paths = [...COPIED.split(" "), ...OF_PLUGIN.split(" ").map((path) => `plugin/${path}`)];
  await succeed("cp", ["-a", "--parents", ...paths, copy.path], { cwd: ROOT });
  for (const { language, mark, code } of blocksIn(readPage("docs/extending.md"))) {
    if (language === "sh") {
      const { stderr } = await succeed("bash", ["-ec", `./dev() { "$DENO" "\${@:2}"; }\n${code}`], {
        cwd: copy.path,
        env: { DENO, WERROR: "-Werror" },
      });
      assertEquals(stderr.match(/.*(warning:|has a gap).*/gi), null);
    } else {
      const text = language === "diff" ? patched(Deno.readTextFileSync(copy(mark)), code) : code;
      Deno.writeTextFileSync(copy(mark), text);
    }
  }

  assertEquals((await probe(copy("mirrored.avi"))).frames, 25);
  const mirrored = await picture(copy("mirrored.avi"));
  const original = await picture(copy("examples/media/talk.mp4"));
  // A white board hangs on the right.
  assertColor(mirrored.at(99, 60), original.at(540, 60));
  assertColor(mirrored.at(540, 60), original.at(99, 60));
  assertColor((await picture(copy("white.avi"))).at(0, 0), [255, 255, 255]);
  assertStringIncludes(Deno.readTextFileSync(copy("docs/reference/steps.md")), "| `vertical` |");
});
