/**
 * Ends a stream without playing what has been read ahead.
 * @module
 */
import { type Element, ElementFactory, type Pipeline } from "../../ffi/mod.ts";

/** Whether it is a demuxer, or a bin that may hold one. */
function readsAhead({ factoryName = "" }: Element): boolean {
  using factory = ElementFactory.find(factoryName);
  return /Demux|Generic\/Bin\/(Decoder|Parser|Source)/.test(factory?.klass ?? "");
}

/**
 * Sends EOS from behind each demuxer. One from the source queues behind all that they hold, and
 * at a low bit rate that takes minutes to play.
 */
export async function skipReadAhead(pipeline: Pipeline): Promise<void> {
  using stack = new DisposableStack();
  const outputs = pipeline.children().map((child) => stack.use(child))
    .filter(readsAhead)
    .flatMap((child) => child.pads().map((pad) => stack.use(pad)))
    .filter(({ direction }) => direction === "src");
  // Not on the output itself, which would then fail the demuxer's own later events.
  await Promise.all(outputs.map((pad) => stack.use(pad.peer())?.sendEvent("eos")));
}
