import { cpSync, existsSync } from "node:fs";
import { dirname } from "node:path";
import { userCacheDirectory } from "../../ffi/core/directories.ts";
import { init } from "../../ffi/mod.ts";
import { OWN_ELEMENTS } from "../../runtime/plugin/load.ts";
import { ROOT, scratch, spawn, succeed } from "../support/system.ts";

export const PLUGIN_FILE = "libgststaticimagesrc.so";

const { denoDir } = JSON.parse((await succeed(Deno.execPath(), ["info", "--json"])).stdout);

export function write(path: string, text: string, mode = 0o644): string {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeTextFileSync(path, text, { mode });
  return path;
}

/** A user who has Deno and GStreamer, an empty cache, and spaces in every path. */
export async function newUser() {
  const folder = await scratch();
  const home = (name: string) => folder(`Ann's home/${name}`);
  // A copy of the registry spares each test a scan of every plugin.
  init();
  cpSync(`${userCacheDirectory()}/gstreamer-1.0`, home("cache/gstreamer-1.0"), {
    recursive: true,
    filter: (path) => !/\.tmp/.test(path),
  });
  const cache = home("cache/gstpipe");
  const env = {
    XDG_CACHE_HOME: home("cache"),
    DENO_DIR: denoDir,
    PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`,
    GST_PLUGIN_PATH: "",
  };
  /** What is in gstpipe's cache, but for the locks. */
  const cached = () =>
    existsSync(cache)
      ? [...Deno.readDirSync(cache)].map(({ name }) => name).filter((name) => !/\.lock$/.test(name))
      : [];
  return { home, cache, cached, env, [Symbol.asyncDispose]: folder[Symbol.asyncDispose] };
}

export type User = Awaited<ReturnType<typeof newUser>>;

/** Copies what a clone has for running pipelines, with nothing built. */
export function copyCheckout(to: string): string {
  const parts = "deno.json deno.lock package.json mod.ts gst.ts cli dsl ffi runtime plugin";
  for (const part of parts.split(" ")) {
    if (!existsSync(`${ROOT}/${part}`)) continue;
    cpSync(`${ROOT}/${part}`, `${to}/${part}`, {
      recursive: true,
      filter: (path) => path !== `${ROOT}/plugin/build`,
    });
  }
  return to;
}

/** A plugin whose elements are empty bins. Their long name is `mark`, to tell builds apart. */
export function tinyPlugin(
  mark: string,
  { name = "staticimagesrc", elements = [...OWN_ELEMENTS], origin = "gstpipe" } = {},
): string {
  return `#include <gst/gst.h>
#define PACKAGE "${origin}"
static void class_init(gpointer klass, G_GNUC_UNUSED gpointer data) {
  gst_element_class_set_static_metadata(klass, "${mark}", "Bin", "A test", "Nobody");
}
static gboolean add(GstPlugin *plugin, const char *name) {
  GType type = g_type_from_name(name) ?: g_type_register_static_simple(
      GST_TYPE_BIN, name, sizeof(GstBinClass), class_init, sizeof(GstBin), NULL, 0);
  return gst_element_register(plugin, name, GST_RANK_NONE, type);
}
static gboolean plugin_init(GstPlugin *plugin) {
  return ${elements.map((element) => `add(plugin, "${element}")`).join(" && ")};
}
GST_PLUGIN_DEFINE(1, 14, ${name}, "A test", plugin_init, "1.0", "MIT/X11", PACKAGE, "none")
`;
}

/** Compiles a plugin's C source to `path`. */
export async function compilePlugin(source: string, path: string): Promise<void> {
  const script = `cc -shared -fPIC -o "$1" "$1.c" $(pkg-config --cflags --libs gstreamer-1.0)`;
  write(`${path}.c`, source);
  await succeed("sh", ["-c", script, "sh", path]);
}

/** A clone whose plugin, built by the real Makefile, takes a moment rather than half a minute. */
export function tinyClone(user: User, source = tinyPlugin("from the sources")): string {
  const clone = copyCheckout(user.home("gst pipe"));
  write(`${clone}/plugin/sources.txt`, "Makefile\nsrc/plugin.c\n");
  write(`${clone}/plugin/src/plugin.c`, source);
  return clone;
}

/** Checks a pipeline of one element, and prints the element's long name or the error's message. */
export function markScript(root: string, factory = "evenpad", options = "{}"): string {
  return `import { launch } from ${JSON.stringify(`${root}/mod.ts`)};
import { ElementFactory } from ${JSON.stringify(`${root}/gst.ts`)};
try {
  await launch("${factory}").check(${options});
  console.log(ElementFactory.find("${factory}").longName);
} catch (error) {
  console.log(error.message);
  Deno.exit(1);
}`;
}

/** Starts a script in a clone. What it says on standard error is also in the file `log`. */
export function startIn(
  user: User,
  clone: string,
  { code = markScript("."), flags = ["--allow-all"], env = {} } = {},
) {
  const script = write(`${clone}/${crypto.randomUUID()}.js`, code);
  const log = write(`${script}.log`, "");
  const deno = [Deno.execPath(), "run", "--quiet", "--no-prompt", ...flags, script];
  const { child, result } = spawn("/bin/sh", ["-c", 'exec "$@" 2>"$0"', log, ...deno], {
    cwd: clone,
    env: { ...user.env, ...env },
  });
  const said = () => Deno.readTextFileSync(log);
  return {
    child,
    said,
    result: result.then(({ code, stdout }) => ({ code, stdout: stdout.trim(), stderr: said() })),
  };
}

/** Runs a script in a clone to its end. */
export function runIn(...args: Parameters<typeof startIn>) {
  return startIn(...args).result;
}
