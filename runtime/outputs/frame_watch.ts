import type { Element, Pipeline } from "../../ffi/mod.ts";
import { Probe } from "../../ffi/objects/probe.ts";

/**
 * Notices whether each muxer that writes a file gets a frame. One that gets none still writes
 * headers, and that file, which does not play, must not replace an earlier one.
 */
export class FrameWatch implements Disposable {
  /** By the path that is written. */
  readonly #probes = new Map<string, Probe>();

  /** Watches the muxers in front of the sinks that write to `paths`. */
  constructor(pipeline: Pipeline, paths: readonly string[]) {
    using stack = new DisposableStack();
    const children = pipeline.children({ recursive: true }).map((child) => stack.use(child));
    const inputsOf = (element?: Element) =>
      element?.pads().map((pad) => stack.use(pad)).filter(({ direction }) =>
        direction === "sink"
      ) ?? [];
    for (
      const sink of children.filter(({ factoryName }) =>
        /^(file|mp4record)sink$/.test(factoryName ?? "")
      )
    ) {
      const path = String(sink.get("location"));
      if (!paths.includes(path)) continue;
      const muxer = stack.use(inputsOf(sink)[0].peer())?.ancestors[0];
      const inputs = inputsOf(children.find(({ name }) => name === muxer));
      const pad = inputs.find(({ name }) => name.startsWith("video")) ?? inputs[0];
      if (pad) this.#probes.set(path, Probe.count(pad));
    }
  }

  /** The paths that have had no frame. */
  starved(): Set<string> {
    return new Set([...this.#probes].filter(([, probe]) => probe.hits === 0).map(([path]) => path));
  }

  [Symbol.dispose](): void {
    for (const probe of this.#probes.values()) probe[Symbol.dispose]();
    this.#probes.clear();
  }
}
