// GObject's type system, and the few raw GstObject calls that every module needs.
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { C, LAYOUT } from "./abi.ts";
import { cString, type Pointer, readString, takeString, view } from "./memory.ts";

/** The class struct of an instance. */
export function classOf(instance: Pointer): Pointer {
  return view(instance).getPointer(LAYOUT.GTypeInstance.g_class)!;
}

/** The GType of an instance. */
export function typeOf(instance: Pointer): bigint {
  return view(classOf(instance)).getBigUint64(LAYOUT.GTypeClass.g_type);
}

/** The C name of a GType. */
export function typeName(type: bigint): string {
  return readString(glib.g_type_name(type)) ?? "";
}

/** The fundamental type that `type` derives from, comparable with `C.G_TYPE_*`. */
export function fundamentalOf(type: bigint): number {
  return Number(glib.g_type_fundamental(type));
}

const knownTypes = new Map<string, bigint>();

/** The GType with this C name, or 0 if nothing has registered it. */
export function typeNamed(name: string): bigint {
  const type = knownTypes.get(name) || glib.g_type_from_name(cString(name));
  knownTypes.set(name, type);
  return type;
}

/** Whether an instance is of, derives from or implements the type with this C name. */
export function isA(instance: Pointer, name: string): boolean {
  const type = typeNamed(name);
  return type !== 0n && glib.g_type_is_a(typeOf(instance), type) !== 0;
}

/** One member of an enum or flags type. */
export interface Choice {
  /** The name that launch strings use, such as `horizontal-flip`. */
  readonly nick: string;
  /** Its number. */
  readonly value: number;
  /** A description, or the C name. */
  readonly description: string;
}

const knownChoices = new Map<bigint, readonly Choice[]>();

/** The members of an enum or flags type. */
export function choicesOf(type: bigint): readonly Choice[] {
  const known = knownChoices.get(type);
  if (known) return known;
  const isEnum = fundamentalOf(type) === C.G_TYPE_ENUM;
  const layout = isEnum ? LAYOUT.GEnumClass : LAYOUT.GFlagsClass;
  const member = isEnum ? LAYOUT.GEnumValue : LAYOUT.GFlagsValue;
  const typeClass = view(glib.g_type_class_ref(type)!);
  const choices = Array.from({ length: typeClass.getUint32(layout.n_values) }, (_, i) => {
    const at = view(
      Deno.UnsafePointer.offset(typeClass.getPointer(layout.values)!, i * member.sizeof)!,
    );
    return Object.freeze({
      nick: readString(at.getPointer(member.value_nick)) ?? "",
      value: isEnum ? at.getInt32(member.value) : at.getUint32(member.value),
      description: readString(at.getPointer(member.value_name)) ?? "",
    });
  });
  knownChoices.set(type, Object.freeze(choices));
  return choices;
}

/** Lends `use` a GValue that holds `type`, or that is unset if `type` is 0. */
export function withValue<T>(type: bigint, use: (value: Pointer) => T): T {
  const value = glib.g_malloc0(BigInt(LAYOUT.GValue.sizeof))!;
  if (type) glib.g_value_init(value, type);
  try {
    return use(value);
  } finally {
    glib.g_value_unset(value);
    glib.g_free(value);
  }
}

/** Throws unless `object` is of the type with this C name. `what` says what that is. */
export function expectType(object: Pointer, name: string, what: string): void {
  if (!isA(object, name)) throw new TypeError(`${nameOf(object)} is not ${what}`);
}

/** Drops a reference to a GObject. */
export function unref(object: Pointer): void {
  glib.g_object_unref(object);
}

/** The name of a GstObject. */
export function nameOf(object: Pointer): string {
  return takeString(gst.gst_object_get_name(object)) ?? "";
}

/** The names of a GstObject's parents, nearest first. */
export function ancestorsOf(object: Pointer): string[] {
  const parent = gst.gst_object_get_parent(object);
  if (!parent) return [];
  const names = [nameOf(parent), ...ancestorsOf(parent)];
  unref(parent);
  return names;
}

/** The name of the factory that made an object, if it is an element that has one. */
export function factoryNameOf(object: Pointer): string | undefined {
  const factory = isA(object, "GstElement") ? gst.gst_element_get_factory(object) : null;
  return factory ? nameOf(factory) : undefined;
}

/** Empties and frees a GstIterator of objects. The caller owns a reference to each. */
export function takeObjects(iterator: Deno.PointerValue): Pointer[] {
  const objects: Pointer[] = [];
  withValue(0n, (item) => {
    for (;;) {
      const result = gst.gst_iterator_next(iterator, item);
      if (result === C.GST_ITERATOR_OK) {
        objects.push(glib.g_object_ref(glib.g_value_get_object(item))!);
        glib.g_value_unset(item);
      } else if (result === C.GST_ITERATOR_RESYNC) {
        objects.splice(0).forEach(unref);
        gst.gst_iterator_resync(iterator);
      } else break;
    }
  });
  gst.gst_iterator_free(iterator);
  return objects;
}
