/** Runs the plugin as gst-launch users do, in a folder that is removed afterwards. */
import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { ROOT, spawn } from "../../support/system.ts";

/** Fine detail and 4:2:2 chroma make this photograph hard to scale. */
export const PHOTO = "/usr/share/backgrounds/mate/nature/Dune.jpg";

export class Folder {
  readonly path: string = Deno.makeTempDirSync({ prefix: "gstpipe-image-" });
  /** What the commands get in their environment. */
  readonly env: Record<string, string> = { G_DEBUG: "fatal-warnings" };

  write(name: string, content: Uint8Array | string): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    Deno.writeFileSync(join(this.path, name), bytes);
  }

  read(name: string): Uint8Array {
    return Deno.readFileSync(join(this.path, name));
  }

  /** Runs a command line, split at white space, here. */
  #run(line: string) {
    const [command, ...args] = line.trim().split(/\s+/);
    return spawn(command, args, {
      cwd: this.path,
      env: { GST_PLUGIN_PATH: join(ROOT, "plugin/build"), LC_ALL: "C", ...this.env },
    }).result;
  }

  /** What a command that must succeed prints. */
  async output(line: string): Promise<Uint8Array> {
    const { code, bytes, stderr } = await this.#run(line);
    assert(code === 0, `${line}\n${stderr}`);
    return bytes;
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
    const caps = /staticimagesrc0\.GstPad:src: caps = (.*)/.exec(new TextDecoder().decode(log))![1];
    return Object.fromEntries(
      [...caps.matchAll(/([\w-]+)=\(\w+\)([^,]+)/g)].map(([, name, value]) => [name, value]),
    );
  }

  /** The message of the one error with which the pipeline must fail. */
  async error(pipeline: string): Promise<string> {
    const { code, stderr } = await this.#run(`gst-launch-1.0 ${pipeline}`);
    const errors = [...stderr.matchAll(/^ERROR: from element \S+ (.*?)\nAdditional/gms)];
    assert(code === 1 || code === 255, `${pipeline} exited with ${code}`);
    assertEquals(errors.length, 1, stderr);
    return errors[0][1];
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.path, { recursive: true });
  }
}
