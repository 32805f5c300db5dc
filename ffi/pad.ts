import { ENUMS, nameIn } from "./abi.ts";
import { takeCapsText } from "./caps.ts";
import { unref } from "./gtype.ts";
import { adopt, pointerOf } from "./handle.ts";
import type { Pointer } from "./memory.ts";
import { GstObject } from "./object.ts";
import { gst } from "./symbols/gst.ts";

/** Data leaves an element through a `src` pad and enters through a `sink` pad. */
export type PadDirection = "src" | "sink";

/** Wraps a GstPad, taking over the caller's reference. */
export function adoptPad(pad: Pointer): Pad {
  return adopt(Pad, pad, unref);
}

/** Where data enters or leaves an element. */
export class Pad extends GstObject {
  /** Which way data flows. */
  get direction(): PadDirection {
    return nameIn(ENUMS.GST_PAD, gst.gst_pad_get_direction(pointerOf(this)))!;
  }

  /** The format that was agreed, if one has been. */
  currentCaps(): string | undefined {
    return takeCapsText(gst.gst_pad_get_current_caps(pointerOf(this)));
  }

  /** The formats that both this pad and its peer can handle, if it has a peer. */
  allowedCaps(): string | undefined {
    return takeCapsText(gst.gst_pad_get_allowed_caps(pointerOf(this)));
  }

  /** The formats that this pad can handle now. */
  queryCaps(): string {
    return takeCapsText(gst.gst_pad_query_caps(pointerOf(this), null))!;
  }

  /** The pad that it is linked to. */
  peer(): Pad | undefined {
    const peer = gst.gst_pad_get_peer(pointerOf(this));
    return peer ? adoptPad(peer) : undefined;
  }
}
