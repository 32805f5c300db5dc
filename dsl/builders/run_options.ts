/**
 * Schemas for checking, starting and running a pipeline.
 * @module
 */
import * as z from "zod/mini";
import { length, optional, path } from "../values/schemas.ts";

const callback = () => z.custom<() => void>((it) => typeof it === "function", "must be a function");
const checking = () => ({ pluginDirs: z.array(path), onWarning: callback(), strict: z.boolean() });
const stopping = () => ({
  ...checking(),
  signal: z.custom<AbortSignal>((it) => it instanceof AbortSignal, "must be an AbortSignal"),
});

export const checkOptions = z.lazy(() => optional(checking()));
export const framesOptions = z.lazy(() => optional(stopping()));
export const runOptions = z.lazy(() =>
  optional({ ...stopping(), onProgress: callback(), drainTimeout: length })
);
