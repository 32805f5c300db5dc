/**
 * The package's JavaScript: our code and the used parts of its libraries, in a few files.
 * @module
 */
import { cpSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import * as esbuild from "esbuild";
import config from "../../deno.json" with { type: "json" };
import { ROOT, run } from "./system.ts";

const ENTRIES = Object.values(config.exports);

/** The import map's names for npm packages, as Node's resolver spells them, where that differs. */
function aliases(): Record<string, string> {
  return Object.fromEntries(
    Object.entries(config.imports).flatMap(([name, target]) => {
      const [, library, path] = /^npm:(@?[^@]+)@[^/]+(.*)$/.exec(target) ?? [];
      return library && library + path !== name ? [[name, library + path]] : [];
    }),
  );
}

/** What the queue's libraries use only if it is there, and gstpipe never asks them to. */
const OPTIONAL = ["pg", "@valkey/valkey-glide", "supports-color"];

/** Node's own modules, which libraries name without `node:` or load with `require`. */
const BUILT_IN: esbuild.Plugin = {
  name: "built-in",
  setup(build) {
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path: name, kind }) => {
      if (!isBuiltin(name)) return undefined;
      const path = name.replace(/^(node:)?/, "node:");
      return kind === "require-call" ? { path, namespace: "built-in" } : { path, external: true };
    });
    build.onLoad({ filter: /^/, namespace: "built-in" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule("${path}");`,
    }));
  },
};

/** Copies the sources beside their locked libraries, so that no path of this machine is bundled. */
async function stage(folder: string): Promise<void> {
  for (const name of [...config.publish.include, "deno.lock"]) {
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
  const install = [
    "install",
    "--frozen",
    "--node-modules-dir=manual",
    "--node-modules-linker=hoisted",
  ];
  await run(Deno.execPath(), [...install, "--entrypoint", ...ENTRIES], folder);
}

/** Bundles into `dist`, using the new folder `work`. Gives the files whose code went in. */
export async function writeBundle(dist: string, work: string): Promise<string[]> {
  await stage(work);
  try {
    const { metafile, warnings } = await esbuild.build({
      absWorkingDir: work,
      entryPoints: ENTRIES,
      outdir: dist,
      bundle: true,
      format: "esm",
      // Takes each library's ES modules, which can be tree-shaken, and not its build for Node.
      platform: "neutral",
      mainFields: ["module", "main"],
      external: OPTIONAL,
      plugins: [BUILT_IN],
      alias: aliases(),
      // The entries share one copy of each module, and what is imported late is loaded late.
      splitting: true,
      // runtime/plugin/folder.ts finds the plugin from one folder down.
      chunkNames: "chunks/[name]-[hash]",
      // esbuild renames classes, whose names are in messages. Nothing is minified, for traces' sake.
      keepNames: true,
      metafile: true,
      logLevel: "silent",
    });
    if (warnings.length > 0) {
      throw new Error((await esbuild.formatMessages(warnings, { kind: "warning" })).join(""));
    }
    return Object.values(metafile.outputs)
      .flatMap(({ inputs }) => Object.entries(inputs))
      .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
      .map(([file]) => join(work, file));
  } finally {
    await esbuild.stop();
  }
}
