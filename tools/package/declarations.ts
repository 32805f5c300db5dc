/**
 * The package's type declarations, as `deno pack` writes them.
 * @module
 */
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { run } from "./system.ts";

/** An import of types. The quotes of a doc comment's example follow its ` * `. */
const SPECIFIER = /(?<=^(?!\s*\/?\*).*(?:\bfrom |\bimport[ (]\s*))"([\w@./-]+)"/gm;

function inPackage(specifier: string, file: string): string {
  if (specifier.startsWith(".")) return specifier.replace(/\.d\.ts$/, ".js");
  throw new Error(
    `${file} imports types from ${specifier}, which the package does not install. ` +
      "Keep a library's types out of the files that the public types come from.",
  );
}

/** Writes the declarations into `dist`, using the new folder `work`. */
export async function writeDeclarations(dist: string, work: string): Promise<void> {
  await Deno.mkdir(work);
  const raw = join(work, "raw.tgz");
  await run(Deno.execPath(), ["pack", "--allow-dirty", "--no-source-maps", `--output=${raw}`]);
  await run("tar", ["-xzf", raw, "-C", work, "--strip-components=1", "--no-same-owner"]);
  const names = readdirSync(work, { recursive: true, encoding: "utf8" });
  for (const name of names.filter((name) => name.endsWith(".d.ts"))) {
    // A declaration file comes out twice, and only the misnamed copy has its imports converted.
    if (names.includes(`${name}.d.ts`)) continue;
    const file = name.replace(/(\.d\.ts)\1$/, "$1");
    const code = await Deno.readTextFile(join(work, name));
    await Deno.mkdir(dirname(join(dist, file)), { recursive: true });
    await Deno.writeTextFile(
      join(dist, file),
      code.replace(SPECIFIER, (_, specifier) => `"${inPackage(specifier, file)}"`),
    );
  }
}
