import { C, ENUMS, LAYOUT, nameIn, PAD_PRESENCE } from "../core/abi.ts";
import { unref } from "../core/gtype.ts";
import { adopt, pointerOf } from "../core/handle.ts";
import { cString, readList, readString, readStrings, takeList, view } from "../core/memory.ts";
import { type Caps, takeCapsText, withCaps } from "../data/caps.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { Element } from "./element.ts";
import { PluginFeature, type Rank, rankValue } from "./feature.ts";
import type { PadDirection } from "./pad.ts";
import type { PropertyInfo } from "./property_info.ts";

/** A kind of pad that an element can have. */
export interface PadTemplate {
  /** A name, or a pattern such as `sink_%u`. */
  name: string;
  /** Which way data flows. */
  direction: PadDirection;
  /** Whether the pad is always there, appears with the data, or is made on request. */
  presence: "always" | "sometimes" | "request";
  /** Every format that it could handle. */
  caps: string;
}

/** Which factories to list. Every condition that is given must hold. */
export interface FactoryFilter {
  /** Words of the classification, in any order, such as `Encoder/Video`. */
  klass?: string;
  /** The lowest rank. */
  minRank?: Rank;
  /** Some of these formats can go in. */
  accepts?: Caps | string;
  /** Some of these formats can come out. */
  produces?: Caps | string;
}

/** Describes and makes one kind of element. Only `properties` and `make` load its plugin. */
export class ElementFactory extends PluginFeature {
  /**
   * The factory with this name, if it is installed.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * ```
   */
  static find(name: string): ElementFactory | undefined {
    const factory = gst.gst_element_factory_find(cString(name));
    return factory ? adopt(ElementFactory, factory, unref) : undefined;
  }

  /**
   * The installed factories, by falling rank and then by name.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * for (using factory of ElementFactory.list({ klass: "Muxer" })) console.log(factory.name);
   * ```
   */
  static list(filter: FactoryFilter = {}): ElementFactory[] {
    const words = filter.klass?.split("/") ?? [];
    const minRank = rankValue(filter.minRank ?? 0);
    const type = gst.gst_element_factory_get_type();
    const all = takeList(gst.gst_registry_get_feature_list(gst.gst_registry_get(), type))
      .map((factory) => adopt(ElementFactory, factory, unref));
    let kept: ElementFactory[] = [];
    try {
      kept = all.filter((factory) =>
        factory.rank >= minRank &&
        words.every((word) => factory.klass.split("/").includes(word)) &&
        (filter.accepts === undefined || factory.accepts(filter.accepts)) &&
        (filter.produces === undefined || factory.produces(filter.produces))
      );
    } finally {
      for (const factory of new Set(all).difference(new Set(kept))) factory[Symbol.dispose]();
    }
    return kept.map((factory) => ({ factory, rank: factory.rank, name: factory.name }))
      .sort((a, b) => b.rank - a.rank || (a.name < b.name ? -1 : 1))
      .map(({ factory }) => factory);
  }

  #metadata(key: string): string {
    return readString(gst.gst_element_factory_get_metadata(pointerOf(this), cString(key))) ?? "";
  }

  /** Its name for people. */
  get longName(): string {
    return this.#metadata("long-name");
  }

  /** Its classification, such as `Codec/Encoder/Video`. */
  get klass(): string {
    return this.#metadata("klass");
  }

  /** A sentence about it. */
  get description(): string {
    return this.#metadata("description");
  }

  /**
   * All its metadata, such as `author`, under GStreamer's keys.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * console.log(factory.metadata().author);
   * ```
   */
  metadata(): Record<string, string> {
    const array = gst.gst_element_factory_get_metadata_keys(pointerOf(this));
    const keys = readStrings(array);
    glib.g_strfreev(array);
    return Object.fromEntries(keys.map((key) => [key, this.#metadata(key)]));
  }

  /**
   * The pads that its elements can have.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * console.log(factory.padTemplates().map(({ name }) => name));
   * ```
   */
  padTemplates(): PadTemplate[] {
    const layout = LAYOUT.GstStaticPadTemplate;
    const templates = readList(gst.gst_element_factory_get_static_pad_templates(pointerOf(this)));
    return templates.map((template) => ({
      name: readString(view(template).getPointer(layout.name_template))!,
      direction: nameIn(ENUMS.GST_PAD, view(template).getInt32(layout.direction))!,
      presence: nameIn(PAD_PRESENCE, view(template).getInt32(layout.presence))!,
      caps: takeCapsText(
        gst.gst_static_caps_get(Deno.UnsafePointer.offset(template, layout.static_caps)),
      ) ?? "EMPTY",
    }));
  }

  /**
   * The URI schemes that its elements read, as a `src`, or write, as a `sink`.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("filesrc")!;
   * console.log(factory.uriProtocols()?.protocols); // ["file"]
   * ```
   */
  uriProtocols(): { direction: PadDirection; protocols: string[] } | undefined {
    const factory = pointerOf(this);
    const type = gst.gst_element_factory_get_uri_type(factory);
    if (type !== C.GST_URI_SRC && type !== C.GST_URI_SINK) return undefined;
    return {
      direction: type === C.GST_URI_SRC ? "src" : "sink",
      protocols: readStrings(gst.gst_element_factory_get_uri_protocols(factory)),
    };
  }

  /**
   * Whether some of these formats can go into its elements.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * console.log(factory.accepts("audio/x-raw")); // false
   * ```
   */
  accepts(caps: Caps | string): boolean {
    const factory = pointerOf(this);
    return withCaps(caps, (it) => gst.gst_element_factory_can_sink_any_caps(factory, it) !== 0);
  }

  /**
   * Whether some of these formats can come out of its elements.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * console.log(factory.produces("video/x-raw")); // true
   * ```
   */
  produces(caps: Caps | string): boolean {
    const factory = pointerOf(this);
    return withCaps(caps, (it) => gst.gst_element_factory_can_src_any_caps(factory, it) !== 0);
  }

  /**
   * Describes the properties of its elements.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * console.log(factory.properties().map(({ name }) => name));
   * ```
   */
  properties(): PropertyInfo[] {
    using element = this.make();
    return element.properties();
  }

  /**
   * Makes an element.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * using flip = factory.make("flip");
   * ```
   */
  make(name?: string): Element {
    return Element.make(this.name, name);
  }
}
