/** Runs the plugin as gst-launch users do, in a folder that is removed afterwards. */
import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";

export const ROOT: string = join(import.meta.dirname!, "../../..");
export const PHOTO = "/usr/share/backgrounds/mate/nature/Dune.jpg";

const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export class Folder {
  readonly path: string = Deno.makeTempDirSync({ prefix: "gstpipe-image-" });

  write(name: string, content: Uint8Array | string): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    Deno.writeFileSync(join(this.path, name), bytes);
  }

  read(name: string): Uint8Array {
    return Deno.readFileSync(join(this.path, name));
  }

  /** Runs a command line, split at white space, here. */
  run(line: string): Promise<Deno.CommandOutput> {
    return new Deno.Command("timeout", {
      args: ["120", ...line.trim().split(/\s+/)],
      cwd: this.path,
      env: { GST_PLUGIN_PATH: join(ROOT, "plugin/build"), G_DEBUG: "fatal-warnings", LC_ALL: "C" },
    }).output();
  }

  /** What a command that must succeed prints. */
  async output(line: string): Promise<Uint8Array> {
    const { success, stdout, stderr } = await this.run(line);
    assert(success, `${line}\n${text(stderr)}`);
    return stdout;
  }

  /** The one frame of `staticimagesrc PROPERTIES ! video/x-raw,CAPS`. */
  async frame(properties: string, caps = "format=RGBA"): Promise<Uint8Array> {
    return (await this.frames([[properties, caps]]))[0];
  }

  /** The same for many sources, in one process. */
  async frames(jobs: [properties: string, caps: string][]): Promise<Uint8Array[]> {
    const chains = jobs.map(([properties, caps], i) =>
      `staticimagesrc num-buffers=1 ${properties} ! video/x-raw,${caps} ! filesink location=${i}.raw`
    );
    await this.output(`gst-launch-1.0 -q ${chains.join(" ")}`);
    return jobs.map((_, i) => this.read(`${i}.raw`));
  }

  /** The caps that the source settles on, as field values. */
  async caps(properties: string, downstream: string): Promise<Record<string, string>> {
    const log = await this.output(
      `gst-launch-1.0 -v staticimagesrc num-buffers=1 ${properties} ! ${downstream}`,
    );
    const caps = /staticimagesrc0\.GstPad:src: caps = (.*)/.exec(text(log))![1];
    return Object.fromEntries(
      [...caps.matchAll(/([\w-]+)=\(\w+\)([^,]+)/g)].map(([, name, value]) => [name, value]),
    );
  }

  /** The message of the one error with which the pipeline must fail. */
  async error(pipeline: string): Promise<string> {
    const { code, stderr } = await this.run(`gst-launch-1.0 ${pipeline}`);
    const errors = [...text(stderr).matchAll(/^ERROR: from element \S+ (.*?)\nAdditional/gms)];
    assert(code === 1 || code === 255, `${pipeline} exited with ${code}`);
    assertEquals(errors.length, 1, text(stderr));
    return errors[0][1];
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.path, { recursive: true });
  }
}
