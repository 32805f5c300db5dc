import type { Element, Pad, Pipeline } from "../ffi/mod.ts";

/**
 * The files whose muxer got no picture. Such a file has headers, and so a size, but does not play.
 * An encoder sends its caps only with its first frame, so a pad without caps has had none.
 */
export function starvedFiles(pipeline: Pipeline): Set<string> {
  using stack = new DisposableStack();
  const children = pipeline.children({ recursive: true }).map((child) => stack.use(child));
  const padsOf = (element?: Element): Pad[] => element?.pads().map((pad) => stack.use(pad)) ?? [];
  const starved = children.filter(({ factoryName }) =>
    /^(file|mp4record)sink$/.test(factoryName ?? "")
  ).filter((sink) => {
    const muxer = stack.use(padsOf(sink)[0].peer())?.ancestors[0];
    return padsOf(children.find(({ name }) => name === muxer))
      .some((pad) => pad.name.startsWith("video_") && pad.currentCaps() === undefined);
  });
  return new Set(starved.map((sink) => String(sink.get("location"))));
}
