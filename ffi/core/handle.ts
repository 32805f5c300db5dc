import { DisposedError } from "./errors.ts";
import type { Pointer } from "./memory.ts";

/** One native reference and the way to give it up. */
interface Reference {
  pointer: Pointer;
  readonly release: (pointer: Pointer) => void;
}

const references = new WeakMap<Handle, Reference>();
const backstop = new FinalizationRegistry<Reference>(({ pointer, release }) => release(pointer));

/**
 * A wrapper that owns one reference to a native object. Dispose of it with `using`; the garbage
 * collector is only a backstop. Any use after disposal throws a `DisposedError`.
 */
export abstract class Handle implements Disposable {
  /** Wrappers come from the binding's functions, never from `new`. */
  protected constructor() {}

  /** Whether the reference has been given up. */
  get disposed(): boolean {
    return !references.has(this);
  }

  /**
   * Gives up the reference. Doing so again does nothing.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * const caps = Caps.parse("video/x-raw");
   * caps[Symbol.dispose](); // `using` does this at the end of its block.
   * ```
   */
  [Symbol.dispose](): void {
    const reference = references.get(this);
    if (!reference) return;
    references.delete(this);
    backstop.unregister(reference);
    reference.release(reference.pointer);
  }
}

/** Makes a wrapper of class `type` that takes over the caller's reference to `pointer`. */
export function adopt<T extends Handle>(
  type: { prototype: T },
  pointer: Pointer,
  release: (pointer: Pointer) => void,
): T {
  const wrapper = new (type as new () => T)();
  const reference = { pointer, release };
  references.set(wrapper, reference);
  backstop.register(wrapper, reference, reference);
  return wrapper;
}

function referenceOf(wrapper: Handle): Reference {
  const reference = references.get(wrapper);
  if (reference) return reference;
  if (!(wrapper instanceof Handle)) throw new TypeError(`${wrapper} is not a GStreamer object`);
  throw new DisposedError(`Cannot use this ${wrapper.constructor.name}: it has been disposed of`);
}

/** Borrows a wrapper's pointer, which must be of class `type` if one is given. */
export function pointerOf(wrapper: Handle, type?: { prototype: Handle; name: string }): Pointer {
  if (type && !Object.prototype.isPrototypeOf.call(type.prototype, wrapper)) {
    throw new TypeError(`Expected a ${type.name}, not ${wrapper?.constructor.name}`);
  }
  return referenceOf(wrapper).pointer;
}

/** Points a wrapper at the result of `exchange`, which consumes the old reference. */
export function repoint(wrapper: Handle, exchange: (pointer: Pointer) => Pointer): void {
  const reference = referenceOf(wrapper);
  reference.pointer = exchange(reference.pointer);
}
