import { GstError } from "../core/errors.ts";
import type { PropertyRange } from "./property_info.ts";

/** Why a property could not be read or set. */
export type PropertyProblem =
  | "unknown"
  | "unreadable"
  | "unwritable"
  | "wrong-state"
  | "out-of-range"
  | "invalid";

/** The facts of a {@link PropertyError}. */
export interface PropertyFault {
  /** The kind of mistake. */
  readonly problem: PropertyProblem;
  /** The element's factory name, or else the object's own name. */
  readonly owner: string;
  /** The property, as it was asked for. */
  readonly property: string;
  /** The value that was refused. */
  readonly value?: unknown;
  /** What a number or fraction may be. */
  readonly range?: PropertyRange;
  /** The nicks of an enum or flags; for an unknown property, the names that do exist. */
  readonly choices?: readonly string[];
}

/** A property that does not exist, or a value that it does not take. Nothing was changed. */
export class PropertyError extends GstError {
  /** The name of the class. */
  override name = "PropertyError";
  /** What went wrong, as data. */
  readonly fault: PropertyFault;

  /** Pairs a sentence with its facts. */
  constructor(message: string, fault: PropertyFault) {
    super(message);
    this.fault = fault;
  }
}
