/**
 * Tells an internet radio from a file of unknown length, which look alike to the discoverer.
 * @module
 */
import { type Fields, GstError, parseLaunch } from "../../ffi/mod.ts";

const SECONDS = 5;

/** Whether the server answers with headers of Icecast's or Shoutcast's. It takes a connection. */
export async function isStation(uri: string): Promise<boolean> {
  try {
    await using pipeline = parseLaunch(
      `souphttpsrc name=door timeout=${SECONDS} retries=0 num-buffers=1 ! fakesink`,
    );
    using door = pipeline.element("door")!;
    door.set("location", uri);
    const ended = Promise.withResolvers<void>();
    let names: string[] = [];
    pipeline.onMessage((message) => {
      if (message.type === "error" || message.type === "eos") ended.resolve();
      if (message.type !== "element" || message.name !== "http-headers") return;
      names = Object.keys((message.fields["response-headers"] as Fields).fields as Fields);
    });
    if (await pipeline.setState("playing") !== "failure") await ended.promise;
    return names.some((name) => /^ic[ey]-/i.test(name));
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
    return false;
  }
}
