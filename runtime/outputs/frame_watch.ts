import { pointerOf } from "../../ffi/core/handle.ts";
import { Wakeup } from "../../ffi/loop/wakeup.ts";
import { Element, type Pad, type Pipeline } from "../../ffi/mod.ts";
import { writersOf } from "./writers.ts";

/** These pass on what a muxer writes, and so its headers too. */
const BEHIND_MUXERS = ["mp4header", "matroskakeys", "errorignore"];

function inputsOf(element: Element | undefined, stack: DisposableStack): Pad[] {
  const pads = element?.pads().map((pad) => stack.use(pad)) ?? [];
  return pads.filter(({ direction }) => direction === "sink");
}

/** Puts an `identity` into the link that ends at `input`, for the sake of its `handoff` signal. */
function tap(pipeline: Pipeline, input: Pad): Wakeup | undefined {
  using upstream = input.peer();
  if (!upstream) return undefined;
  const [muxer, parent] = input.ancestors;
  using bin = pipeline.element(parent)!;
  using identity = Element.make("identity", `${muxer}-frame-watch`);
  // Setting any property also makes it pass buffers on untouched.
  identity.set("signal-handoffs", true);
  using into = identity.pad("sink")!;
  using out = identity.pad("src")!;
  bin.add(identity);
  input.unlink();
  upstream.link(into);
  out.link(input);
  return new Wakeup(pointerOf(identity), ["handoff"]);
}

/**
 * Notices whether each muxer that writes a file gets a frame. One that gets none still writes
 * headers, and that file, which does not play, must not replace an earlier one.
 */
export class FrameWatch implements Disposable {
  /** The paths that have had no frame yet. */
  readonly #waiting = new Map<string, Wakeup>();

  /** Watches the muxers in front of the sinks that write to `paths`. Nothing may be playing yet. */
  constructor(pipeline: Pipeline, paths: readonly string[]) {
    using stack = new DisposableStack();
    for (const [path, sink] of writersOf(pipeline, paths, stack)) {
      let muxer: Element | undefined = sink;
      do {
        const name: string | undefined = stack.use(inputsOf(muxer, stack)[0].peer())?.ancestors[0];
        muxer = name === undefined ? undefined : stack.use(pipeline.element(name));
      } while (BEHIND_MUXERS.includes(muxer?.factoryName ?? ""));
      const inputs = inputsOf(muxer, stack);
      const input = inputs.find(({ name }) => name.startsWith("video")) ?? inputs[0];
      const frames = input && tap(pipeline, input);
      if (frames) this.#waiting.set(path, frames);
    }
  }

  /** The paths that have had no frame. */
  starved(): Set<string> {
    for (const [path, frames] of this.#waiting) {
      if (!frames.takeSignal()) continue;
      frames[Symbol.dispose]();
      this.#waiting.delete(path);
    }
    return new Set(this.#waiting.keys());
  }

  [Symbol.dispose](): void {
    for (const frames of this.#waiting.values()) frames[Symbol.dispose]();
    this.#waiting.clear();
  }
}
