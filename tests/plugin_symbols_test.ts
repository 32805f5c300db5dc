/**
 * Holds the whole plugin to GStreamer 1.14, which older Jetson systems have. The introspection files
 * that come with GStreamer's headers say when each name was added. GLib's own headers enforce its
 * version, through GLIB_VERSION_MAX_ALLOWED in the Makefile.
 */
import { assert, assertEquals } from "@std/assert";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, succeed } from "./support/system.ts";

const PLUGIN = join(ROOT, "plugin");
const OLDEST_MINOR = 14;

async function output(command: string, ...args: string[]): Promise<string> {
  return (await succeed(command, args)).stdout;
}

/** The minor version that added each C name; 0 where it has always been there. */
async function readVersions(): Promise<Map<string, number>> {
  const place = async (name: string) =>
    (await output("pkg-config", `--variable=${name}`, "gstreamer-1.0")).trim();
  // Debian keeps a file that differs by processor beside the libraries.
  const files = [await place("girdir"), join(await place("libdir"), "gir-1.0")]
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const versions = new Map<string, number>();
  for (const file of files.filter((path) => /\/Gst[^/]*$/.test(path))) {
    const gir = Deno.readTextFileSync(file);
    const tags = /<(function(?:-macro)?|method|constructor|member|constant|class|record)\s[^>]*>/g;
    for (const [tag] of gir.matchAll(tags)) {
      const minor = Number(/\sversion="1\.(\d+)/.exec(tag)?.[1] ?? 0);
      for (const [, name] of tag.matchAll(/\s(?:c:identifier|c:type|glib:get-type)="(\w+)"/g)) {
        versions.set(name, Math.max(minor, versions.get(name) ?? 0));
      }
    }
    // Older enumeration members carry their version only in their description.
    const described = /<member\s[^>]*c:identifier="(\w+)"[^>]*[^/]>\s*<doc[^<]*Since:? 1\.(\d+)/g;
    for (const [, name, minor] of gir.matchAll(described)) versions.set(name, Number(minor));
  }
  return versions;
}

const versions = await readVersions();

function tooNew(names: Iterable<string>): string[] {
  return [...new Set(names)].filter((name) => (versions.get(name) ?? 0) > OLDEST_MINOR);
}

Deno.test("the check tells new names from old", () => {
  const old = ["gst_buffer_new", "gst_base_src_submit_buffer_list", "GST_VIDEO_FORMAT_NV12"];
  const recent = ["gst_base_src_negotiate", "gst_clear_object", "GST_EVENT_INSTANT_RATE_CHANGE"];
  // The headers of 1.18 have none of these.
  if (versions.values().some((minor) => minor >= 20)) {
    recent.push("gst_element_request_pad_simple", "GST_ELEMENT_REGISTER");
  }
  assertEquals(tooNew([...old, ...recent]), recent);
});

Deno.test("the plugin links only to functions of GStreamer 1.14", async () => {
  const table = await output("nm", "-Du", join(PLUGIN, "build/libgststaticimagesrc.so"));
  const symbols = [...table.matchAll(/ U (gst_\w+)/g)].map(([, name]) => name);
  assert(symbols.includes("gst_element_register"));
  assertEquals(tooNew(symbols), []);
  const undated = symbols.filter((name) => !versions.has(name) && !name.endsWith("_get_type"));
  assertEquals(undated, [], "the introspection files do not say when these were added");
});

Deno.test("the sources use no macro, constant or inline function newer than 1.14", () => {
  const files = readdirSync(join(PLUGIN, "src"), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.[ch]$/.test(name));
  assert(files.includes("plugin.c"));
  for (const file of files) {
    const code = Deno.readTextFileSync(join(PLUGIN, "src", file)).replace(/\/\*.*?\*\//gs, "");
    assertEquals(tooNew(code.match(/\bgst\w+/gi) ?? []), [], file);
  }
});

Deno.test("the plugin exports only its entry points", async () => {
  const library = join(PLUGIN, "build/libgststaticimagesrc.so");
  const table = await output("nm", "-D", "--defined-only", library);
  assertEquals([...table.matchAll(/ T (?!_)(\w+)/g)].map(([, name]) => name), [
    "gst_plugin_staticimagesrc_get_desc",
    "gst_plugin_staticimagesrc_register",
    "gstpipe_count_buffers",
    "gstpipe_picture_folder",
    "gstpipe_picture_size",
    "gstpipe_prepare_discoverer",
    "gstpipe_subtitles_check",
    "gstpipe_trust_fault",
  ]);
});
