/**
 * What pads cannot tell of an element: how it treats time, threads and files. An element that is not listed here may
 * change its picture with every frame, is not live, and ends.
 * @module
 */
import type { Plan, PlannedElement, PlannedFile, Problem, Trait } from "../../runtime/plan.ts";

const listed = (names: string): ReadonlySet<string> => new Set(names.split(/\s+/));

/** These leave the size of their frames as it is. */
export const KEEP_SIZE = listed(`queue capsfilter videoconvert videobalance gamma alpha coloreffects
  gaussianblur textoverlay imageoverlay drawtext drawsubtitles drawcountdown drawclock taginject`);

/** These turn equal frames into equal frames, or split a held buffer where they do not. */
export const STATIC: ReadonlySet<string> = KEEP_SIZE.union(
  listed(
    "videoscale videoconvertscale videoflip videocrop videobox aspectratiocrop evenpad blurfit",
  ),
);

/** These never end unless told to, by the value of `num-buffers` that means so. */
export const ENDLESS: ReadonlyMap<string, number> = new Map([
  ...[...listed("videotestsrc audiotestsrc gltestsrc fakesrc imagefreeze")]
    .map((name) => [name, -1] as const),
  ["staticimagesrc", 0],
  ["colorsrc", 0],
]);

/** These give their data at the pace of the clock. */
export const LIVE = listed(`v4l2src nvv4l2camerasrc nvarguscamerasrc libcamerasrc rpicamsrc
  pipewiresrc ximagesrc rtspsrc rtmpsrc rtmp2src udpsrc rtpsrc srtsrc srtclientsrc srtserversrc
  ristsrc alsasrc pulsesrc autovideosrc autoaudiosrc decklinkvideosrc decklinkaudiosrc`);

/** These read a device or the network, which may fail at any time. */
export const MAY_DROP: ReadonlySet<string> = LIVE.union(
  listed(
    "souphttpsrc curlhttpsrc tcpclientsrc uridecodebin uridecodebin3 urisourcebin mediaurisrc",
  ),
);

interface Limits {
  readonly side?: number;
  readonly pixels?: number;
  /** The longest side of a frame whose other side is short. */
  readonly strip?: { readonly thinnerThan: number; readonly side: number };
}

/** The limits on frames that encoders keep to, although their pads do not name them. */
export const UNDECLARED_LIMITS: ReadonlyMap<string, Limits> = new Map([
  ["x264enc", { side: 16384 }],
  // A thin frame needs small coding blocks, which the levels for a long side forbid.
  ["x265enc", { strip: { thinnerThan: 32, side: 4216 } }],
  ["openh264enc", { pixels: 4096 * 2304 }],
  ["vp8enc", { side: 16382 }],
  ["vp9enc", { side: 16384 }],
]);

const QUEUES = listed(`queue queue2 multiqueue downloadbuffer imagefreeze rtpjitterbuffer
  soundtrack`);

const SWITCHES = listed("feedswitch");
const RADIOS = listed("radiosrc");
/** What runs in these is built anew at each connection, so its files need not be there yet. */
const RESTART = SWITCHES.union(RADIOS);

const TRAITS: ReadonlyMap<Trait, ReadonlySet<string>> = new Map([
  ["copies", listed("tee")],
  ["queues", QUEUES],
  ["prompt", STATIC.union(listed("identity audioconvert volume capscache")).difference(QUEUES)],
  ["filters", listed("capsfilter")],
  ["live", LIVE],
  ["restarts", RESTART],
  ["stored", listed("filesrc multifilesrc splitfilesrc giosrc dataurisrc")],
]);

/** These read, and write, the one file at their `location`. */
const FILE_SOURCES = listed("filesrc");
const FILE_SINKS = listed("filesink");

const LIVE_SINKS = listed("hlswindowsink rtspserversink retrysink");
const CONNECT = listed("retrysink");
const PICK_A_SCREEN = listed("autovideosink playbin playbin3 playsink fpsdisplaysink");

const factoryOf = ({ make }: PlannedElement) => "factory" in make ? make.factory : "";

/** The files that plain elements name. Those of other calls are declared as they are built. */
export function plainFiles(
  elements: readonly PlannedElement[],
): Pick<Plan, "inputs" | "plainOutputs" | "problems"> {
  const restarts = (element?: PlannedElement): boolean =>
    element !== undefined &&
    (RESTART.has(factoryOf(element)) || restarts(elements[element.parent ?? -1]));
  const plain = elements.filter((it) => Object(it.origin).kind === "element" && !restarts(it));
  const problems: Problem[] = [];
  const filesOf = (names: ReadonlySet<string>): PlannedFile[] =>
    plain.filter((it) => names.has(factoryOf(it))).flatMap((it) => {
      const [element, { origin }, path] = [factoryOf(it), it, it.properties.location?.toString()];
      if (path) return { path, element, origin };
      problems.push({ message: `${element} names no file. Give it a location.`, element, origin });
      return [];
    });
  return { inputs: filesOf(FILE_SOURCES), plainOutputs: filesOf(FILE_SINKS), problems };
}

/** What the runtime must know of a plan's elements. */
export function declareTraits(
  elements: readonly PlannedElement[],
): Pick<Plan, "elements" | "liveSinks" | "picksScreen" | "switches" | "radios"> {
  const among = (names: ReadonlySet<string>) =>
    elements.flatMap(({ make, properties, origin }) =>
      "factory" in make && names.has(make.factory)
        ? {
          element: make.factory,
          origin,
          path: properties.location?.toString(),
          name: properties.name?.toString(),
          connects: CONNECT.has(make.factory),
        }
        : []
    );
  return {
    elements: elements.map((element) => ({
      ...element,
      traits: [...TRAITS].flatMap(([trait, names]) => names.has(factoryOf(element)) ? trait : []),
    })),
    liveSinks: among(LIVE_SINKS),
    switches: among(SWITCHES).flatMap(({ name }) => name ?? []),
    radios: among(RADIOS).flatMap(({ name }) => name ?? []),
    picksScreen: among(PICK_A_SCREEN).length > 0,
  };
}
