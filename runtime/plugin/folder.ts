/**
 * Where the plugin's sources are.
 * @module
 */

/** Whether this is the npm package, whose code is JavaScript in dist/chunks/. */
export const IS_BUNDLED: boolean = !import.meta.url.endsWith(".ts");

/** The plugin/ folder, on disk or on a server. */
export const PLUGIN_URL: URL = new URL(
  IS_BUNDLED ? "../plugin/" : "../../plugin/",
  import.meta.url,
);

/** Its path, if it is on disk. */
export const PLUGIN_PATH: string | undefined = PLUGIN_URL.protocol === "file:"
  ? decodeURIComponent(PLUGIN_URL.pathname)
  : undefined;
