/**
 * Schemas for checking, starting and running a pipeline.
 * @module
 */
import * as z from "zod";
import { length, path } from "./values.ts";

export const checkOptions = z.strictObject({ pluginDirs: z.array(path).optional() });

export const framesOptions = checkOptions.extend({
  signal: z.instanceof(AbortSignal, { error: "must be an AbortSignal" }).optional(),
});

export const runOptions = framesOptions.extend({
  onProgress: z.custom((value) => typeof value === "function", "must be a function").optional(),
  drainTimeout: length.optional(),
});
