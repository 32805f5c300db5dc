// A machine that has stand-ins for hardware. They outrank the real elements, so they are only ever
// loaded in other processes.
import { assertEquals } from "@std/assert";
import type { Pipeline } from "../../mod.ts";
import { copyCheckout, newUser, write } from "../install/support.ts";
import { ROOT, scratch, succeed } from "../support/system.ts";

async function buildStandIns(): Promise<Uint8Array> {
  await using folder = await scratch();
  const build = 'cc -shared -fPIC -Wall -Wextra -Werror -o "$1" "$2"/*.c ' +
    "$(pkg-config --cflags --libs gstreamer-video-1.0)";
  await succeed("sh", ["-c", build, "sh", folder("plugin.so"), `${ROOT}/tests/hardware`]);
  return await Deno.readFile(folder("plugin.so"));
}

const STAND_INS = await buildStandIns();

/** A machine with these stand-ins, and with our plugin unless `plugin` is false. */
export async function machineWith(elements: readonly string[], { plugin = true } = {}) {
  const user = await newUser();
  const folder = user.home("plugins");
  Deno.writeFileSync(write(`${folder}/libgststandins.so`, ""), STAND_INS);
  const root = plugin ? ROOT : copyCheckout(user.home("gstpipe"));
  const env = {
    ...user.env,
    STAND_INS: elements.join(),
    GST_PLUGIN_PATH: plugin ? `${folder}:${ROOT}/plugin/build` : folder,
  };
  const deno = (...args: string[]) =>
    succeed(Deno.execPath(), [
      ...["run", "--quiet", "--no-prompt", `--config=${root}/deno.json`, "--allow-all"],
      ...plugin ? [] : ["--deny-run"],
      ...args,
    ], { env });
  const gstpipe = (command: string[], job: Pipeline) => {
    const file = write(user.home(`${crypto.randomUUID()}.json`), JSON.stringify(job));
    return deno(`${root}/cli/main.ts`, ...command, file);
  };
  return {
    /** Runs a job, which must give no warning. */
    run: (job: Pipeline) => gstpipe(["run", "--strict"], job),
    /** What `gstpipe print` gives. */
    print: async (job: Pipeline) => (await gstpipe(["print"], job)).stdout,
    /** Runs a line in a shell. */
    shell: (line: string) => succeed("sh", ["-c", line], { env }),
    /** Runs a script that has the language imported. It must say nothing on standard error. */
    async script(code: string): Promise<string> {
      const text = `import { el, sink, src } from "gstpipe";\n${code}`;
      const { stdout, stderr } = await deno(write(user.home(`${crypto.randomUUID()}.js`), text));
      assertEquals(stderr, "");
      return stdout.trim();
    },
    [Symbol.asyncDispose]: user[Symbol.asyncDispose],
  };
}
