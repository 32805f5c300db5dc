import { assert } from "@std/assert";
import type { Element, Message, Pad, Pipeline } from "../../gst.ts";
import { DENO, denoRun, spawn, succeed, until } from "../support/system.ts";

/** What a program prints, if it succeeds. */
export async function output(command: string, ...args: string[]): Promise<string> {
  return (await succeed(command, args)).stdout.trim();
}

/** Runs a file of `scripts/` in a process of its own, where any GLib warning is fatal. */
export async function script(
  name: string,
  args: string[] = [],
  env: Record<string, string> = {},
  permissions?: string[],
) {
  const run = [...denoRun(`${import.meta.dirname}/scripts/${name}.ts`, permissions), ...args];
  const options = { env: { G_DEBUG: "fatal-warnings", ...env } };
  const { code, stdout, stderr } = await spawn(DENO, run, options).result;
  return { code, stdout: stdout.trim(), stderr };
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
