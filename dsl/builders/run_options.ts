/**
 * Schemas for checking, starting and running a pipeline.
 * @module
 */
import * as z from "zod/mini";
import { length, optional, path } from "../values/schemas.ts";

const checking = () => ({ pluginDirs: z.array(path) });
const stopping = () => ({
  ...checking(),
  signal: z.custom<AbortSignal>((it) => it instanceof AbortSignal, "must be an AbortSignal"),
});
const callback = () => z.custom((it) => typeof it === "function", "must be a function");

export const checkOptions = z.lazy(() => optional(checking()));
export const framesOptions = z.lazy(() => optional(stopping()));
export const runOptions = z.lazy(() =>
  optional({ ...stopping(), onProgress: callback(), drainTimeout: length })
);
