/**
 * Makes the npm package that package.json describes: `deno pack`'s JavaScript and declarations,
 * the plugin's sources, and a command that starts Deno.
 *
 * `pack.ts [FILE]` writes a tarball. `pack.ts --dist` writes dist/ in the checkout, which is what
 * npm asks for when it installs from a git URL.
 * @module
 */
import { cpSync, existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import config from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };
import { sourceList } from "./list_sources.ts";

const ROOT = dirname(import.meta.dirname!);

/** Both a shell script and JavaScript. `env -S` would be shorter, but Ubuntu 18.04 lacks it. */
const LAUNCHER = [
  "#!/bin/sh",
  `":" //; PATH="$PATH:$(dirname "$0")"`,
  `":" //; command -v deno >/dev/null || { echo "gstpipe needs Deno. Install it: npm install --global deno" >&2; exit 1; }`,
  `":" //; exec deno run --allow-all --no-config --no-lock --node-modules-dir=manual "$(readlink -f "$0")" "$@"`,
  "",
].join("\n");

const SPECIFIER = /(?<=\bfrom |\bimport[ (]\s*)"([\w@./-]+)"/g;

async function run(command: string, ...args: string[]): Promise<void> {
  const { success, stderr } = await new Deno.Command(command, { args, cwd: ROOT }).output();
  if (!success) throw new Error(`${command} failed: ${new TextDecoder().decode(stderr)}`);
}

function* filesIn(folder: string): Generator<string> {
  for (const { name, isDirectory } of [...Deno.readDirSync(folder)]) {
    if (isDirectory) yield* filesIn(join(folder, name));
    else yield join(folder, name);
  }
}

/** What a specifier is in the package. `deno pack` leaves the import map's names as they are. */
function inPackage(specifier: string): string {
  if (specifier.startsWith(".")) return specifier.replace(/\.d\.ts$/, ".js");
  const target = (config.imports as Record<string, string>)[specifier];
  if (target === undefined || target.startsWith(".")) return specifier;
  const [, name, version, path] = /^npm:(@?[^@]+)@([^/]+)(.*)$/.exec(target) ?? [];
  if (name && (manifest.dependencies as Record<string, string>)[name] === version) {
    return name + path;
  }
  throw new Error(`deno.json imports ${target}. Put the same in package.json's dependencies.`);
}

/** Writes the package's code into the folder `dist`, using the empty folder `work`. */
async function writeDist(dist: string, work: string): Promise<void> {
  if (manifest.version !== config.version) {
    throw new Error("deno.json and package.json must have the same version.");
  }
  // Source maps would hold this machine's paths.
  const raw = join(work, "raw.tgz");
  await run(Deno.execPath(), "pack", "--allow-dirty", "--no-source-maps", `--output=${raw}`);
  if (existsSync(dist)) await Deno.remove(dist, { recursive: true });
  await Deno.mkdir(dist, { recursive: true });
  const outside = ["package.json", "LICENSE", "README.md"].map((name) =>
    `--exclude=package/${name}`
  );
  await run("tar", "-xzf", raw, "-C", dist, "--strip-components=1", "--no-same-owner", ...outside);

  const files = [...filesIn(dist)];
  // A declaration file comes out twice, and only the misnamed copy has its imports converted.
  for (const path of files) {
    if (path.endsWith(".d.ts.d.ts")) await Deno.rename(path, path.slice(0, -5));
  }
  for (const path of filesIn(dist)) {
    if (/\.(js|d\.ts)$/.test(path)) {
      const code = await Deno.readTextFile(path);
      await Deno.writeTextFile(path, code.replace(SPECIFIER, (_, name) => `"${inPackage(name)}"`));
    } else if (path.endsWith(".ts")) await Deno.remove(path); // No export reaches it.
  }
  await Deno.writeTextFile(join(dist, "plugin/sources.txt"), sourceList());
  // The command imports its version from here.
  await Deno.writeTextFile(join(dist, "deno.json"), JSON.stringify({ version: config.version }));

  const command = join(dist, "..", manifest.bin.gstpipe);
  const code = (await Deno.readTextFile(command)).replace(/^#!.*\n/, "");
  await Deno.writeTextFile(command, LAUNCHER + code);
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
    "--mtime=2000-01-01 UTC",
    "--owner=0",
    "--group=0",
    "--numeric-owner",
  ];
  await run(
    "tar",
    "-czf",
    file,
    "--force-local",
    "--mode=u+w,go=rX",
    ...fixed,
    "-C",
    work,
    "package",
  );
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
