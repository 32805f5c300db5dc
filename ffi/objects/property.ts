// Finds, reads and writes the properties of a GObject, and words each refusal.
import { ENUMS } from "../core/abi.ts";
import { classOf, factoryNameOf, isA, nameOf, unref, withValue } from "../core/gtype.ts";
import { cString, OutPointer, type Pointer } from "../core/memory.ts";
import { stateOf } from "../core/state.ts";
import { readValue, type Value } from "../data/value.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { PropertyError, type PropertyProblem } from "./property_error.ts";
import { describeAll, describeSpec, type PropertyInfo, valueTypeOf } from "./property_info.ts";
import type { Verdict } from "./property_input.ts";

const WANTED: Partial<Record<PropertyInfo["kind"], string>> = {
  boolean: "true or false",
  integer: "a whole number",
  float: "a number",
  fraction: "a fraction",
  string: "text",
  caps: "caps, such as video/x-raw,width=640",
  structure: "a structure, such as name,field=1",
  array: "an array, such as <1,2>",
};

function wanted({ kind, type, range, choices }: PropertyInfo): string {
  if (type === "GstElement") {
    return "a GstElement. In a description of one, check the names, values and links";
  }
  const nicks = choices?.map((choice) => choice.nick).join(", ");
  if (nicks) return `${kind === "enum" ? "one" : "any"} of ${nicks}`;
  return (WANTED[kind] ?? `a ${type}`) + (range ? ` from ${range.min} to ${range.max}` : "");
}

function ownerName(object: Pointer): string {
  return factoryNameOf(object) ?? nameOf(object);
}

/** A property of an object, or with a name such as `sink_0::xpos`, of one of its children. */
export class Property implements Disposable {
  readonly info: PropertyInfo;
  readonly #object: Pointer;
  readonly #path: string;
  readonly #target: Pointer;
  readonly #spec: Pointer;

  private constructor(object: Pointer, path: string, target: Pointer, spec: Pointer) {
    this.#object = object;
    this.#path = path;
    this.#target = target;
    this.#spec = spec;
    this.info = describeSpec(spec);
  }

  static find(object: Pointer, path: string): Property | undefined {
    if (!path.includes("::")) {
      const spec = glib.g_object_class_find_property(classOf(object), cString(path));
      return spec ? new Property(object, path, glib.g_object_ref(object)!, spec) : undefined;
    }
    const [target, spec] = [new OutPointer(), new OutPointer()];
    const found = isA(object, "GstChildProxy") &&
      gst.gst_child_proxy_lookup(object, cString(path), target, spec);
    return found ? new Property(object, path, target.value!, spec.value!) : undefined;
  }

  static require(object: Pointer, path: string): Property {
    const property = Property.find(object, path);
    if (property) return property;
    const owner = ownerName(object);
    throw new PropertyError(`${owner} has no property ${JSON.stringify(path)}`, {
      problem: "unknown",
      owner,
      property: path,
      choices: describeAll(object).map((info) => info.name),
    });
  }

  read(): Value {
    if (!this.info.readable) throw this.#refusal("unreadable", "it can only be set");
    return withValue(valueTypeOf(this.#spec), (value) => {
      glib.g_object_get_property(this.#target, cString(this.info.name), value);
      return readValue(value);
    });
  }

  /** Checks what `fill` makes of `input`, and then sets it unless this is a `dryRun`. */
  write<T>(
    input: T,
    fill: (value: Pointer, spec: Pointer, info: PropertyInfo, input: T) => Verdict,
    dryRun: boolean,
  ): void {
    const { writable, constructOnly, mutableIn, kind } = this.info;
    if (!writable || constructOnly) {
      const why = writable ? "it is fixed when the element is made" : "it is read-only";
      throw this.#refusal("unwritable", why, input);
    }
    if (mutableIn && isA(this.#target, "GstElement")) {
      const state = stateOf(this.#target);
      if (ENUMS.GST_STATE[state] > ENUMS.GST_STATE[mutableIn]) {
        throw this.#refusal("wrong-state", `it cannot change while ${state}`, input);
      }
    }
    withValue(valueTypeOf(this.#spec), (value) => {
      let verdict = fill(value, this.#spec, this.info, input);
      if (verdict === "ok" && glib.g_param_value_validate(this.#spec, value)) {
        verdict = this.info.range || kind === "array" ? "out-of-range" : "invalid";
      }
      if (verdict !== "ok") throw this.#refusal(verdict, `it takes ${wanted(this.info)}`, input);
      if (!dryRun) glib.g_object_set_property(this.#target, cString(this.info.name), value);
    });
  }

  #refusal(problem: PropertyProblem, why: string, value?: unknown): PropertyError {
    const owner = ownerName(this.#object);
    const subject = `${this.#path} of ${owner}`;
    const action = problem === "unreadable"
      ? `read ${subject}`
      : `set ${subject} to ${Deno.inspect(value, { strAbbreviateSize: 200 })}`;
    return new PropertyError(`Cannot ${action}: ${why}`, {
      problem,
      owner,
      property: this.#path,
      value,
      range: this.info.range,
      choices: this.info.choices?.map((choice) => choice.nick),
    });
  }

  [Symbol.dispose](): void {
    unref(this.#target);
  }
}
