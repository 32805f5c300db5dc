/**
 * Makes the npm package that package.json describes: bundled JavaScript with its libraries'
 * licences, declarations, the plugin's sources, and a command that starts Deno.
 *
 * `pack.ts [FILE]` writes a tarball. `pack.ts --dist` writes dist/ in the checkout, which is what
 * npm asks for when it installs from a git URL.
 * @module
 */
import { cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import config from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };
import { pluginSources, sourceList } from "./list_sources.ts";
import { writeBundle } from "./package/bundle.ts";
import { writeDeclarations } from "./package/declarations.ts";
import { licencesOf } from "./package/licences.ts";
import { ROOT, run } from "./package/system.ts";

/** Both a shell script and JavaScript. `env -S` would be shorter, but Ubuntu 18.04 lacks it. */
const LAUNCHER = [
  "#!/bin/sh",
  `":" //; PATH="$PATH:$(dirname "$0")"`,
  `":" //; command -v deno >/dev/null || { echo "gstpipe needs Deno. Install it: npm install --global deno" >&2; exit 1; }`,
  `":" //; exec deno run --allow-all --no-config --no-lock --node-modules-dir=manual "$(readlink -f "$0")" "$@"`,
  "",
].join("\n");

/** Writes the package's code into the folder `dist`, using the empty folder `work`. */
async function writeDist(dist: string, work: string): Promise<void> {
  if (manifest.version !== config.version) {
    throw new Error("deno.json and package.json must have the same version.");
  }
  if (existsSync(dist)) await Deno.remove(dist, { recursive: true });
  const bundled = await writeBundle(dist, join(work, "bundle"));
  await Deno.writeTextFile(join(dist, "LICENSES.txt"), licencesOf(bundled));
  await writeDeclarations(dist, join(work, "declarations"));
  for (const name of pluginSources()) {
    cpSync(join(ROOT, "plugin", name), join(dist, "plugin", name));
  }
  await Deno.writeTextFile(join(dist, "plugin/sources.txt"), sourceList());

  const command = join(dist, "..", manifest.bin.gstpipe);
  await Deno.writeTextFile(command, LAUNCHER + await Deno.readTextFile(command));
  await Deno.chmod(command, 0o755);
}

/** Writes a tarball that is the same, byte for byte, for the same sources. */
async function writeTarball(file: string, work: string): Promise<void> {
  const folder = join(work, "package");
  await writeDist(join(folder, "dist"), work);
  const { scripts: _, ...prepared } = manifest;
  await Deno.writeTextFile(join(folder, "package.json"), `${JSON.stringify(prepared, null, 2)}\n`);
  for (const name of ["LICENSE", "README.md"]) {
    if (existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(folder, name));
  }
  const fixed = [
    "--sort=name",
    "--mode=u+w,go=rX",
    "--mtime=2000-01-01 UTC",
    "--owner=0",
    "--group=0",
    "--numeric-owner",
  ];
  await run("tar", ["-czf", file, "--force-local", ...fixed, "-C", work, "package"]);
}

const [target = `${manifest.name}-${manifest.version}.tgz`] = Deno.args;
const work = await Deno.makeTempDir({ prefix: "gstpipe-pack-" });
try {
  if (target === "--dist") await writeDist(join(ROOT, "dist"), work);
  else {
    await writeTarball(resolve(target), work);
    console.log(resolve(target));
  }
} catch (error) {
  console.error(`Cannot pack: ${(error as Error).message}`);
  Deno.exitCode = 1;
} finally {
  await Deno.remove(work, { recursive: true });
}
