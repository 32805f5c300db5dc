// What the compiler emits for a machine that has one release of GStreamer.
import { launch, type Pipeline } from "../../mod.ts";
import type { Host, Plan } from "../../runtime/plan.ts";
import { OWN_ELEMENTS } from "../../runtime/plugin/load.ts";
import { planOf, withMedia } from "../compiler/support.ts";
import { isIn, isListed, type Use } from "./table.ts";

/** Video that needs every mending: on its side, interlaced, full-range, of oblong pixels. */
const { media } = withMedia(
  {
    caps: "video/x-h264, colorimetry=(string)1:3:5:1",
    orientation: "rotate-90",
    interlaced: true,
    anamorphic: true,
  },
  "audio/mpeg, mpegversion=(int)1, layer=(int)3",
);

/** It has all that the release has, and chooses the `favourite` wherever that is offered. */
export function hostOf(minor: number, hasPlugin: boolean, favourite?: string): Host {
  // One that the table does not know is chosen too, so that it is found out.
  const has = (factory: string) =>
    OWN_ELEMENTS.has(factory) ? hasPlugin : !isListed({ factory }) || isIn(minor, { factory });
  return {
    ...withMedia(),
    media,
    version: `1.${minor}.0`,
    counts: () => hasPlugin,
    scratch: (path) => `${path}.part`,
    choose(candidates) {
      const installed = candidates.filter(({ factories }) => factories.every(has));
      return installed.find(({ factories }) => factories[0] === favourite) ??
        installed.find(({ trial }) => !trial);
    },
  };
}

/** The main element of each candidate that these jobs offer to a host. */
export function candidatesOf(jobs: Pipeline[]): Set<string> {
  const [host, offered] = [hostOf(28, true), new Set<string>()];
  const choose: Host["choose"] = (candidates) => {
    for (const { factories } of candidates) offered.add(factories[0]);
    return host.choose(candidates);
  };
  for (const job of jobs) planOf(job, { ...host, choose });
  return offered.difference(OWN_ELEMENTS);
}

/** Each element of a plan and each of its properties, with those inside a fallback's feed. */
export function usesOf({ elements }: Plan): Use[] {
  return elements.flatMap(({ make, properties }) => {
    if (!("factory" in make)) return [];
    const { factory } = make;
    return [
      { factory },
      ...Object.keys(properties).filter((property) => property !== "name")
        .map((property) => ({ factory, property: property.replace(/_\d+::/, "::") })),
      ...factory === "feedswitch" ? usesOf(planOf(launch(String(properties.feed)))) : [],
    ];
  });
}
