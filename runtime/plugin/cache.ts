/**
 * Builds of the plugin in the user's cache, one for each source and kind of machine.
 * @module
 */
import { userCacheDirectory } from "../../ffi/core/directories.ts";
import { version } from "../../ffi/core/init.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { folderOf } from "../outputs/files.ts";
import { compile, requireTools } from "./make.ts";
import { requireToBuild, requireToRead } from "./permissions.ts";
import { digest, readSources, type Sources } from "./sources.ts";

/** The place of this source's plugin in the cache. */
export interface CachedPlugin {
  /** The file, which is either whole or absent. */
  readonly path: string;
  /** Builds it, unless `isBuilt` says that another process did so while this one waited. */
  build(isBuilt: () => boolean): Promise<void>;
}

function cannotBuild(cause: unknown): PipelineError {
  return new PipelineError(
    `Cannot build gstpipe's GStreamer plugin: ${cause instanceof Error ? cause.message : cause}`,
    { kind: "missing-library", cause },
  );
}

/** Waits for the turn to build. The system frees the lock however its holder ends. */
async function lock(path: string): Promise<Deno.FsFile> {
  let file: Deno.FsFile;
  try {
    await Deno.mkdir(folderOf(path), { recursive: true });
    file = await Deno.open(path, { create: true, write: true });
  } catch (cause) {
    const reason = (cause as Error).message.replace(/ \(os error.*/s, "");
    throw new Error(
      `cannot write to "${folderOf(path)}" (${reason}). ` +
        "Set XDG_CACHE_HOME to a folder that this user may write to.",
      { cause },
    );
  }
  if (!await file.tryLock(true)) {
    console.error("gstpipe: waiting for another process to build the GStreamer plugin");
    await file.lock(true);
  }
  return file;
}

async function build(sources: Sources, path: string): Promise<void> {
  // The compiler of a killed process may still be writing, so no attempt reuses another's folder.
  const attempts = `${folderOf(path)}.work`;
  const work = `${attempts}/${crypto.randomUUID()}`;
  try {
    for (const [name, text] of sources) {
      await Deno.mkdir(folderOf(`${work}/${name}`), { recursive: true });
      await Deno.writeTextFile(`${work}/${name}`, text);
    }
    await requireTools(work);
    console.error(`gstpipe: building the GStreamer plugin, once, into ${folderOf(path)}`);
    await compile(work);
    const built = `${work}/build/${path.split("/").at(-1)}`;
    using file = await Deno.open(built);
    await file.sync();
    await Deno.mkdir(folderOf(path), { recursive: true });
    await Deno.rename(built, path);
  } finally {
    await Deno.remove(attempts, { recursive: true }).catch(() => {});
  }
}

/** Finds the place for the plugin's `file`. Every failure is a `PipelineError` with the cure. */
export async function cachedPlugin(file: string): Promise<CachedPlugin> {
  const cache = `${userCacheDirectory()}/gstpipe`;
  const { major, minor } = version();
  try {
    requireToRead(cache);
    const sources = await readSources();
    const folder = `${cache}/${Deno.build.arch}-gst${major}.${minor}-${await digest(sources)}`;
    const path = `${folder}/${file}`;
    return {
      path,
      async build(isBuilt) {
        try {
          requireToBuild(cache);
          using _turn = await lock(`${folder}.lock`);
          if (!isBuilt()) await build(sources, path);
        } catch (error) {
          throw cannotBuild(error);
        }
      },
    };
  } catch (error) {
    throw cannotBuild(error);
  }
}
