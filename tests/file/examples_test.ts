// Each example's pipeline file is the pipeline of its script, which other tests run.
import { assertEquals } from "@std/assert";
import { loadPipeline } from "gstpipe";
import { DENO, denoRun, ROOT, scratch, succeed } from "../support/system.ts";

const EXAMPLES = Deno.realPathSync(`${ROOT}/examples`);
/** Reads its frames in code. */
const SCRIPT_ONLY = ["nv12.ts"];
const URI = "rtsp://camera.invalid/main";

/** Runs a script as far as its pipeline, and gives that one's data in place of starting it. */
async function dataOfScript(name: string, args: string[]): Promise<string> {
  await using dir = await scratch();
  Deno.writeTextFileSync(
    dir("spy.ts"),
    `import { Pipeline } from "${new URL("../../dsl/builders/pipeline.ts", import.meta.url)}";
    Pipeline.prototype.run = Pipeline.prototype.start = function () {
      console.log(JSON.stringify(this));
      Deno.exit();
    };
    await import("${new URL(`../../examples/${name}`, import.meta.url)}");`,
  );
  const { stdout } = await succeed(DENO, [...denoRun(dir("spy.ts")), ...args]);
  return stdout.trim().split("\n").at(-1)!;
}

/** A script writes to the working directory, and a file beside itself. */
function comparable(json: string): unknown {
  return JSON.parse(
    json.replaceAll(`${EXAMPLES}/`, ""),
    (key, value) => key === "host" && value === "127.0.0.1" ? undefined : value,
  );
}

for (const { name } of Deno.readDirSync(EXAMPLES)) {
  if (!name.endsWith(".ts") || SCRIPT_ONLY.includes(name)) continue;
  Deno.test(`examples/${name} has its pipeline file`, async () => {
    const hasCamera = ["camera_fallback.ts", "recorder.ts"].includes(name);
    const file = await loadPipeline(`${EXAMPLES}/${name.replace(/ts$/, "yaml")}`, {
      vars: hasCamera ? { uri: URI } : {},
    });
    assertEquals(
      comparable(JSON.stringify(file)),
      comparable(await dataOfScript(name, hasCamera ? [URI, "archive.mp4"] : [])),
    );
  });
}
