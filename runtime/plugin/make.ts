/**
 * Runs the plugin's Makefile. Paths given to make are relative, so the folder may have any name.
 * @module
 */

const INSTALL = "On Debian and Ubuntu: sudo apt install gcc make pkg-config libc6-dev " +
  "libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev libpng-dev libjpeg-dev";

/** Prints what is missing, a line each. The Makefile names the compiler and the libraries. */
const LIST_MISSING = `list-missing:
\t@if ! command -v $(firstword $(CC)) >/dev/null; then echo 'a C compiler ($(CC))'; \
elif ! echo '#include <stdio.h>' | $(CC) -E - >/dev/null; then echo 'the headers of libc'; fi
\t@if ! command -v $(PKG_CONFIG) >/dev/null; then echo $(PKG_CONFIG); \
else for each in $(PACKAGES); do $(PKG_CONFIG) --exists $$each || echo "the headers of $$each"; done; fi`;

/** The lines of a compiler's complaint that an error message has room for. */
const LOG_LINES = 20;

async function make(cwd: string, ...args: string[]): Promise<string> {
  const { success, signal, stdout, stderr } = await new Deno.Command("make", {
    args: ["--silent", "BUILD=build", "WERROR=", ...args],
    cwd,
    // The flags of a make that started this process are not meant for this one.
    env: { MAKEFLAGS: "", MAKELEVEL: "" },
    stdin: "null",
  }).output();
  const decoder = new TextDecoder();
  if (success) return decoder.decode(stdout);
  if (signal) throw new Error(`make was ended by ${signal}. The next run starts the build again.`);
  const log = decoder.decode(stderr).trim().split("\n").slice(-LOG_LINES);
  throw new Error(`make failed:\n${log.join("\n")}`);
}

/** Throws, saying what to install, unless the sources in `folder` can be compiled here. */
export async function requireTools(folder: string): Promise<void> {
  const missing = await make(folder, `--eval=${LIST_MISSING}`, "list-missing").catch((error) => {
    if (error instanceof Deno.errors.NotFound) return "make";
    throw error;
  });
  if (missing === "") return;
  throw new Error(`this machine lacks ${missing.trim().replaceAll("\n", ", ")}. ${INSTALL}`);
}

/** Compiles the sources in `folder` into its build/. */
export async function compile(folder: string): Promise<void> {
  await make(folder, `--jobs=${navigator.hardwareConcurrency}`, "all");
}
