/**
 * What may stand where in a file. The reader and the JSON Schema both follow these tables.
 * @module
 */
import * as z from "zod";
import { elementCalls } from "../options/elements.ts";
import { sinkCalls } from "../options/sinks.ts";
import { sourceCalls } from "../options/sources.ts";
import { stepCalls } from "../options/steps.ts";
import type { CallSchema } from "../options/values.ts";
import { alternatives } from "./values.ts";

/** A node's place in its chain. */
export type Role = "source" | "step" | "sink";

/** The calls whose arguments are plain data. */
export const CALLS: Readonly<Record<Role, Readonly<Record<string, CallSchema>>>> = {
  source: { ...sourceCalls, ...elementCalls },
  step: { ...stepCalls, ...elementCalls },
  sink: { ...sinkCalls, ...elementCalls },
};

/** The calls that hold other nodes. */
export const NESTING: Readonly<Record<Role, readonly string[]>> = {
  source: ["merge", "bin"],
  step: ["fallback", "tee", "bin"],
  sink: ["bin"],
};

/** The calls whose argument is a path, which is relative to the file. */
export const TAKES_PATH: ReadonlySet<string> = new Set([
  "image",
  "file",
  "camera",
  "overlay",
  "audio",
  "hls",
  "device",
]);

/** The argument of a call that may be given none. */
export const DEFAULT_ARGUMENTS: Readonly<Record<string, string>> = { camera: "/dev/video0" };

/** Whether a call's first argument is its options, which may then stand under it or beside it. */
export function takesOptionsFirst({ argument, options }: CallSchema): boolean {
  return !options && alternatives(argument).some((each) => each instanceof z.ZodObject);
}

/** Whether a call's name alone is a whole node, as in `to: display`. */
export function standsAlone(kind: string, schema: CallSchema): boolean {
  return kind in DEFAULT_ARGUMENTS || (kind !== "caps" && schema.argument.safeParse({}).success);
}
