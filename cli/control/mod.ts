/**
 * The control port of `gstpipe run`. All in this folder is loaded only for `--control`.
 * @module
 */
import { control } from "../../dsl/builders/pipeline.ts";
import type { Loaded } from "../../dsl/file/places.ts";
import type { Steering } from "../run/play.ts";
import type { Access } from "./address.ts";
import type { Steered } from "./routes.ts";
import { openPort } from "./server.ts";
import { Variables } from "./variables.ts";

export { accessOf } from "./address.ts";

/** Opens the port for a run of this file. */
export async function controlPort(
  access: Access,
  loaded: Loaded,
): Promise<Steering & AsyncDisposable> {
  const variables = await Variables.of(loaded);
  let run: Steered | undefined;
  const port = openPort(access, () => run);
  return {
    ...port,
    names: variables.names,
    attach: (session, stop) => void (run = { running: control(session), variables, stop }),
  };
}
