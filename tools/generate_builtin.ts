/**
 * Rewrites the committed element types, pad table and package map. It needs Debian and a built plugin, and
 * unpacks into a temporary folder the plugin packages that are not installed.
 * @module
 */
import { fileURLToPath } from "node:url";
import { Plugin } from "../ffi/mod.ts";
import { gatherPlugins, output, STANDARD_PACKAGES } from "./elements/debian.ts";
import { header, renderDeclarations } from "../cli/types/declarations.ts";
import { renderPadTable } from "./elements/pad_table.ts";
import { renderPackageMap, WRAPPER_PLUGINS } from "./elements/package_map.ts";
import { surveyElements } from "../cli/types/survey.ts";

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function writeTypes(plugins: readonly string[]): void {
  using own = Plugin.loadFile(inProject("plugin/build/libgststaticimagesrc.so"));
  const { elements, skipped } = surveyElements((it) => it === own.name || plugins.includes(it));
  if (skipped.length > 0) throw new Error(`Cannot make ${skipped.join(", ")}`);
  Deno.writeTextFileSync(inProject("dsl/generated/pads.ts"), renderPadTable(elements));
  Deno.writeTextFileSync(
    inProject("dsl/generated/elements.d.ts"),
    `${header("tools/generate_builtin.ts")}
import type { Element } from "../builders/element.ts";
import type { CapsFields } from "./options.ts";

${renderDeclarations(elements)}`,
  );
}

async function writeAll(folder: string): Promise<void> {
  const debian = await gatherPlugins(folder);
  const packageMap = inProject("runtime/host/packages.generated.ts");
  Deno.writeTextFileSync(packageMap, await renderPackageMap(debian));
  await output([Deno.execPath(), "fmt", packageMap]);
  const plugins = [...debian.packages]
    .filter(([plugin, name]) =>
      STANDARD_PACKAGES.includes(name) && !WRAPPER_PLUGINS.includes(plugin)
    )
    .map(([plugin]) => plugin);
  // The unpacked libraries are found only by a process that starts with their path.
  await output([Deno.execPath(), "run", "-A", import.meta.filename!, ...plugins], {
    env: debian.env,
  });
}

if (Deno.args.length > 0) {
  writeTypes(Deno.args);
} else {
  const folder = Deno.makeTempDirSync();
  try {
    await writeAll(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
