import * as z from "zod/mini";
import { everyFrame } from "../../compiler/model.ts";
import { step } from "../definition.ts";

/** Makes the next link join every pad that it can, as `:` does in a launch line. */
export const linkAll = step({
  argument: z.strictObject({}),
  features: [],
  needs: everyFrame,
  tracks: ({ input }) => input,
  build: () => [{ kind: "linkAll" }],
});
