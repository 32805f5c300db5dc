/**
 * Schemas for loading, checking, starting and running a pipeline.
 * @module
 */
import * as z from "zod";
import { isFunction, isSignal } from "./predicates.ts";
import { length, path } from "./values.ts";

const variable = z.union(
  [z.string(), z.number(), z.boolean()],
  "must be a string, a number or a boolean",
);

export const loadOptions = z.strictObject({
  vars: z.record(z.string(), variable.optional()).optional(),
});

export const checkOptions = z.strictObject({ pluginDirs: z.array(path).optional() });

export const framesOptions = checkOptions.extend({
  signal: z.custom<AbortSignal>(isSignal, "must be an AbortSignal").optional(),
});

export const runOptions = framesOptions.extend({
  onProgress: z.custom(isFunction, "must be a function").optional(),
  drainTimeout: length.optional(),
});
