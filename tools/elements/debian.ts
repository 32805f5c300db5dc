/**
 * Which Debian package holds which element, from dpkg's file lists and the plugins themselves.
 * @module
 */
import { dirname, join } from "node:path";

const named = (...suffixes: string[]) => suffixes.map((suffix) => `gstreamer1.0-${suffix}`);

/** The core, base, good, bad, ugly and libav sets, as Debian splits them. */
export const STANDARD_PACKAGES: readonly string[] = [
  "libgstreamer1.0-0",
  ...named("plugins-base", "x", "alsa", "gl", "plugins-good", "gtk3"),
  ...named("plugins-bad", "plugins-ugly", "libav"),
];
const OTHER_PACKAGES = named("nice", "pipewire", "libcamera", "rtsp", "espeak");

/** Every package's plugins, ready to load. */
export interface DebianPlugins {
  /** The package of each plugin, by the plugin's name. */
  readonly packages: ReadonlyMap<string, string>;
  /** The environment in which GStreamer finds them all. */
  readonly env: Readonly<Record<string, string>>;
}

/** Runs a command and gives its standard output; throws if it fails. */
export async function output(
  [command, ...args]: readonly string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const result = await new Deno.Command(command, { ...options, args }).output();
  const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
  if (result.success) return decode(result.stdout);
  throw new Error(`${command} ${args.join(" ")} failed:\n${decode(result.stderr)}`);
}

/** Unpacks, under `folder`, the packages that this machine lacks. Nothing is installed. */
export async function gatherPlugins(folder: string): Promise<DebianPlugins> {
  const wanted = [...STANDARD_PACKAGES, ...OTHER_PACKAGES];
  const plan = await output(
    ["apt-get", "install", "--simulate", "--no-install-recommends", "--no-upgrade", ...wanted],
    { env: { LC_ALL: "C" } },
  );
  const missing = Array.from(plan.matchAll(/^Inst (\S+)/gm), (match) => match[1]);
  if (missing.length > 0) await output(["apt-get", "download", ...missing], { cwd: folder });

  const root = join(folder, "root");
  const listings = new Map<string, string>();
  for (const { name } of Array.from(Deno.readDirSync(folder))) {
    if (!name.endsWith(".deb")) continue;
    const files = await output(["dpkg-deb", "--vextract", join(folder, name), root]);
    listings.set(name.split("_")[0], files);
  }

  const packages = new Map<string, string>();
  let pluginFolder = root;
  for (const name of wanted) {
    const files = listings.get(name) ?? await output(["dpkg-query", "--listfiles", name]);
    for (const [, path, plugin] of files.matchAll(/^(.*\/gstreamer-1\.0)\/libgst(\w+)\.so$/gm)) {
      packages.set(plugin, name);
      pluginFolder = join(root, path);
    }
  }
  const env = {
    GST_PLUGIN_PATH: pluginFolder,
    GST_REGISTRY: join(folder, "registry.bin"),
    LD_LIBRARY_PATH: dirname(pluginFolder),
    LC_ALL: "C.UTF-8",
  };
  return { packages, env };
}
