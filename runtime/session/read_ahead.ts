/**
 * Ends a stream without playing what has been read ahead.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";

const READS_AHEAD = /^(?:uri)?(?:decodebin|parsebin|sourcebin)3?$|demux$/;

/**
 * Sends EOS from behind each demuxer. One from the source queues behind all that they hold, and
 * at a low bit rate that takes minutes to play.
 */
export async function skipReadAhead(pipeline: Pipeline): Promise<void> {
  using stack = new DisposableStack();
  const outputs = pipeline.children().map((child) => stack.use(child))
    .filter(({ factoryName }) => READS_AHEAD.test(factoryName ?? ""))
    .flatMap((child) => child.pads().map((pad) => stack.use(pad)))
    .filter(({ direction }) => direction === "src");
  // Not on the output itself, which would then fail the demuxer's own later events.
  await Promise.all(outputs.map((pad) => stack.use(pad.peer())?.sendEvent("eos")));
}
