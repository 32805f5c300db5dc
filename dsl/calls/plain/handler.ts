import { url } from "../../values/schemas.ts";
import { type Definition, step } from "../definition.ts";

/** Whichever source or sink handles a URI, with no decoding or encoding. */
export const handler: Definition<string> = step({
  argument: url("file:///videos/a.mp4"),
  features: [],
  needs: () => ({}),
  tracks: () => ({}),
  build: ({ node }) => [{ kind: "handler", uri: node.argument }],
});
