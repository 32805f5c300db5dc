import { nesting, step } from "../definition.ts";

/** Sends a copy to each branch. Like any port that is used twice, its own then gets a `tee`. */
export const tee = step({
  ...nesting("ends"),
  features: [],
  passesPackets: true,
  needs: (after) => after,
  tracks: ({ input }) => input,
  build({ needs, refuse }) {
    if (needs.restarts) {
      refuse(
        "A .tee() before .fallback() would start its outputs again at every reconnection. " +
          "Put it after .fallback().",
      );
    }
    return [];
  },
});
