import { assert } from "@std/assert";
import type { Element, Message, Pad, Pipeline } from "../../gst.ts";

const DEADLINE_MS = 60_000;

/** Runs a program to its end, or kills it at the deadline. */
export async function execute(command: string, args: string[], env: Record<string, string> = {}) {
  const signal = AbortSignal.timeout(2 * DEADLINE_MS);
  const result = await new Deno.Command(command, { args, env, signal }).output();
  const [stdout, stderr] = [result.stdout, result.stderr].map((bytes) =>
    new TextDecoder().decode(bytes).trim()
  );
  return { code: result.code, stdout, stderr };
}

/** What a program prints, if it succeeds. */
export async function output(command: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await execute(command, args);
  assert(code === 0, `${command} exited with ${code}: ${stderr}`);
  return stdout;
}

/** Runs a file of `scripts/` in a process of its own, where any GLib warning is fatal. */
export function script(
  name: string,
  args: string[] = [],
  env: Record<string, string> = {},
  allow = "--allow-all",
) {
  const file = `${import.meta.dirname}/scripts/${name}.ts`;
  const strict = { G_DEBUG: "fatal-warnings", NO_COLOR: "1", ...env };
  return execute(Deno.execPath(), ["run", "--quiet", allow, file, ...args], strict);
}

/** Lends `use` an empty folder. */
export async function withFolder(use: (folder: string) => Promise<void>): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "gstpipe-" });
  try {
    await use(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Resolves after a time. */
export function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Waits for a condition. */
export async function until(holds: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = performance.now() + DEADLINE_MS;
  while (!await holds()) {
    assert(performance.now() < deadline, `Never held: ${holds}`);
    await delay(2);
  }
}

/** The messages of a pipeline from now on, and a way to wait for one. */
export function record(pipeline: Pipeline) {
  const all: Message[] = [];
  pipeline.onMessage((message) => all.push(message));
  const ofType = <T extends Message["type"]>(type: T) =>
    all.filter((message): message is Message & { type: T } => message.type === type);
  const first = async <T extends Message["type"]>(type: T) => {
    await until(() => ofType(type).length > 0);
    return ofType(type)[0];
  };
  return { all, ofType, first };
}

/** Plays a pipeline until EOS, and returns its messages. */
export async function playToEnd(pipeline: Pipeline) {
  const messages = record(pipeline);
  await pipeline.setState("playing");
  await until(() => messages.all.some(({ type }) => type === "eos" || type === "error"));
  assert(messages.ofType("error").length === 0, messages.ofType("error")[0]?.debug);
  return messages;
}

/** A pad by a path such as `queue0.src`. */
export function padOf(bin: Element, path: string): Pad {
  const [name, pad] = path.split(".");
  using element = bin.element(name)!;
  return element.pad(pad)!;
}
