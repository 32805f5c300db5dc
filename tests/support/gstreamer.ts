// What differs between the systems that the tests run on.
import { ElementFactory, version } from "../../gst.ts";

/** Whether GStreamer is older than 1.`minor`. */
export function isBefore(minor: number): boolean {
  return version().minor < minor;
}

/** Debian 11 has no OpenH264. */
export function lacksOpenH264(): boolean {
  using factory = ElementFactory.find("openh264enc");
  return factory === undefined;
}

/** Options for a test that hands ffmpeg FFV1 in Matroska, which 1.18 cannot write. */
export const NEEDS_FFV1 = { ignore: isBefore(20) };
