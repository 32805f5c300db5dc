import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, name, optionsOf, path, text, whole } from "../../values/schemas.ts";
import { sink } from "../definition.ts";
import { intoLiveSink, liveIntake, liveOptions, NO_ENCODER, ONE_TARGET } from "./encoding.ts";

const options = optionsOf("sink.rtsp", "RtspOptions", () => ({
  port: about(whole(0, 65535), "The port to listen on. 0 picks a free one. The default is `8554`."),
  path: about(
    text.check(
      z.regex(/^\/?[\w.~/-]*$/, "must be a path such as /live, of letters, digits and -._~"),
    ),
    'The path that viewers ask for. The default is `"/live"`.',
  ),
  host: about(
    path,
    'The address to listen on. `0.0.0.0` means every address of this machine. The default is `"127.0.0.1"`.',
  ),
  user: about(
    path,
    "The user name that viewers must give. It needs a `password` too. By default, no login is asked for.",
  ),
  password: about(path, "The password that viewers must give. By default, no login is asked for."),
  name,
  ...liveOptions(),
})).check(
  ONE_TARGET,
  ...NO_ENCODER,
  z.refine(
    ({ user, password }) => (user === undefined) === (password === undefined),
    "must have both a user and a password, or neither",
  ),
);

/** An RTSP server. */
export const rtsp = sink({
  argument: options,
  features: [{
    name: "RTSP server",
    example: {},
    hidden: [["rtph264pay"], ["rtpbin"]],
    library: ["libgstrtspserver-1.0.so.0", "libgstrtspserver-1.0-0"],
  }],
  takes: ({ node }) => liveIntake(node.argument),
  build(at) {
    const { name = at.name("rtsp"), host, port, user, password, path: given } = at.node.argument;
    const path = given === undefined ? given : `/${given.split("/").filter(Boolean).join("/")}`;
    return intoLiveSink(at, element("rtspserversink", { name, host, port, path, user, password }));
  },
});
