/**
 * What pads cannot tell of an element: how it treats time. An element that is not listed here may
 * change its picture with every frame, is not live, and ends.
 * @module
 */
import type { Plan, PlannedElement } from "../../runtime/plan.ts";

const listed = (names: string): ReadonlySet<string> => new Set(names.split(/\s+/));

/** These leave the size of their frames as it is. */
export const KEEP_SIZE = listed(`queue capsfilter videoconvert videobalance gamma alpha coloreffects
  gaussianblur textoverlay imageoverlay`);

/** These turn equal frames into equal frames, one for one, whatever the time. */
export const STATIC: ReadonlySet<string> = KEEP_SIZE.union(
  listed("videoscale videoconvertscale videoflip videocrop videobox aspectratiocrop evenpad"),
);

/** These never end unless told to, by the value of `num-buffers` that means so. */
export const ENDLESS: ReadonlyMap<string, number> = new Map([
  ...[...listed("videotestsrc audiotestsrc gltestsrc fakesrc imagefreeze")]
    .map((name) => [name, -1] as const),
  ["staticimagesrc", 0],
]);

/** These give their data at the pace of the clock. */
export const LIVE = listed(`v4l2src nvv4l2camerasrc nvarguscamerasrc libcamerasrc rpicamsrc
  pipewiresrc ximagesrc rtspsrc rtmpsrc rtmp2src udpsrc rtpsrc srtsrc srtclientsrc srtserversrc
  ristsrc alsasrc pulsesrc autovideosrc autoaudiosrc decklinkvideosrc decklinkaudiosrc`);

const LIVE_SINKS = listed("hlswindowsink rtspserversink retrysink");
const PICK_A_SCREEN = listed("autovideosink playbin playbin3 playsink fpsdisplaysink");

/** What the runtime must know of a plan's elements. */
export function declareTraits(
  elements: readonly PlannedElement[],
): Pick<Plan, "liveSinks" | "picksScreen"> {
  const among = (names: ReadonlySet<string>) =>
    elements.flatMap(({ make, properties, origin }) =>
      "factory" in make && names.has(make.factory)
        ? { element: make.factory, origin, path: properties.location?.toString() }
        : []
    );
  return { liveSinks: among(LIVE_SINKS), picksScreen: among(PICK_A_SCREEN).length > 0 };
}
