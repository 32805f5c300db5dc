// Reads a GstMessage as plain data.
import { C, ENUMS, LAYOUT, nameIn } from "../core/abi.ts";
import { ancestorsOf, factoryNameOf, nameOf } from "../core/gtype.ts";
import {
  OutPointer,
  type Pointer,
  readString,
  takeError,
  takeString,
  view,
} from "../core/memory.ts";
import { type State, stateName } from "../core/state.ts";
import { gst } from "../symbols/gst.ts";
import { type Fields, readStructure, readTags } from "./value.ts";

/** An error, a warning or a note from an element. */
export interface Report {
  /** How serious it is. An error ends the stream. */
  type: "error" | "warning" | "info";
  /** The name of the element. */
  source: string;
  /** The factory that made the element. */
  factory?: string;
  /** The names of the bins around the element, nearest first. */
  ancestors: string[];
  /** `core`, `library`, `resource` or `stream`; any other domain keeps its GLib name. */
  domain: string;
  /** A member of the domain's enum, such as GstResourceError. */
  code: number;
  /** GStreamer's message for people. */
  text: string;
  /** Its detail for developers. */
  debug?: string;
}

/** A message from a pipeline's bus. `source` names the object that posted it. */
export type Message =
  | Report
  | { type: "eos"; source: string }
  | { type: "state"; source: string; isPipeline: boolean; from: State; to: State; pending?: State }
  | { type: "tags"; source: string; tags: Fields }
  | { type: "buffering"; source: string; percent: number }
  | {
    type: "progress";
    source: string;
    stage: "start" | "continue" | "complete" | "canceled" | "error";
    code: string;
    text: string;
  }
  | {
    type: "stream-status";
    source: string;
    status: "create" | "enter" | "leave" | "destroy" | "start" | "pause" | "stop";
    owner: string;
  }
  | {
    type: "element" | "application";
    source: string;
    ancestors: string[];
    name: string;
    fields: Fields;
  }
  | { type: "latency" | "clock-lost" | "async-done" | "duration"; source: string }
  | { type: "other"; source: string; name: string };

/** Shortens `gst-resource-error-quark` to `resource`. */
export function shortDomain(domain: string): string {
  return domain.replace(/^gst-(\w+)-error-quark$/, "$1");
}

function readReport(type: Report["type"], message: Pointer, origin: Deno.PointerValue): Report {
  const [error, debug] = [new OutPointer(), new OutPointer()];
  gst[`gst_message_parse_${type}`](message, error, debug);
  const { domain = "", code = 0, text = "" } = takeError(error) ?? {};
  return {
    type,
    source: origin ? nameOf(origin) : "",
    factory: origin ? factoryNameOf(origin) : undefined,
    ancestors: origin ? ancestorsOf(origin) : [],
    domain: shortDomain(domain),
    code,
    text,
    debug: takeString(debug.value),
  };
}

const [first, second, third] = [0, 0, 0].map(() => new Int32Array(1));

/** Reads a borrowed message from the bus of `pipeline`. */
export function readMessage(message: Pointer, pipeline: Pointer): Message {
  const type = view(message).getInt32(LAYOUT.GstMessage.type);
  const origin = view(message).getPointer(LAYOUT.GstMessage.src);
  const source = origin ? nameOf(origin) : "";
  switch (type) {
    case C.GST_MESSAGE_ERROR:
      return readReport("error", message, origin);
    case C.GST_MESSAGE_WARNING:
      return readReport("warning", message, origin);
    case C.GST_MESSAGE_INFO:
      return readReport("info", message, origin);
    case C.GST_MESSAGE_EOS:
      return { type: "eos", source };
    case C.GST_MESSAGE_LATENCY:
      return { type: "latency", source };
    case C.GST_MESSAGE_CLOCK_LOST:
      return { type: "clock-lost", source };
    case C.GST_MESSAGE_ASYNC_DONE:
      return { type: "async-done", source };
    case C.GST_MESSAGE_DURATION_CHANGED:
      return { type: "duration", source };
    case C.GST_MESSAGE_STATE_CHANGED:
      gst.gst_message_parse_state_changed(message, first, second, third);
      return {
        type: "state",
        source,
        isPipeline: Deno.UnsafePointer.equals(origin, pipeline),
        from: stateName(first[0])!,
        to: stateName(second[0])!,
        pending: stateName(third[0]),
      };
    case C.GST_MESSAGE_TAG: {
      const list = new OutPointer();
      gst.gst_message_parse_tag(message, list);
      const tags = readTags(list.value);
      gst.gst_mini_object_unref(list.value);
      return { type: "tags", source, tags };
    }
    case C.GST_MESSAGE_BUFFERING:
      gst.gst_message_parse_buffering(message, first);
      return { type: "buffering", source, percent: first[0] };
    case C.GST_MESSAGE_PROGRESS: {
      const [code, text] = [new OutPointer(), new OutPointer()];
      gst.gst_message_parse_progress(message, first, code, text);
      return {
        type: "progress",
        source,
        stage: nameIn(ENUMS.GST_PROGRESS_TYPE, first[0])!,
        code: takeString(code.value) ?? "",
        text: takeString(text.value) ?? "",
      };
    }
    case C.GST_MESSAGE_STREAM_STATUS: {
      const owner = new OutPointer();
      gst.gst_message_parse_stream_status(message, first, owner);
      const status = nameIn(ENUMS.GST_STREAM_STATUS_TYPE, first[0])!;
      return {
        type: "stream-status",
        source,
        status,
        owner: owner.value ? nameOf(owner.value) : "",
      };
    }
    case C.GST_MESSAGE_ELEMENT:
    case C.GST_MESSAGE_APPLICATION: {
      const structure = gst.gst_message_get_structure(message);
      return {
        type: type === C.GST_MESSAGE_ELEMENT ? "element" : "application",
        source,
        ancestors: origin ? ancestorsOf(origin) : [],
        ...structure ? readStructure(structure) : { name: "", fields: {} },
      };
    }
    default:
      return { type: "other", source, name: readString(gst.gst_message_type_get_name(type))! };
  }
}
