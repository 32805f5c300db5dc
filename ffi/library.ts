import { LibraryError } from "./errors.ts";

/** A shared library and the Debian package that holds it. */
export interface Library {
  readonly file: string;
  readonly debianPackage: string;
  /** Runs before each symbol is bound. */
  readonly prepare?: () => void;
}

/** C function names and their signatures. */
export type SymbolTable = Record<string, Deno.ForeignFunction>;

/** Declares a C function, result first as in C. */
export function fn<
  const R extends Deno.NativeResultType,
  const P extends readonly Deno.NativeType[],
>(result: R, ...parameters: P): { result: R; parameters: P } {
  return { result, parameters };
}

/** Declares a C function that may block, and so runs on Deno's thread pool. */
export function blocking<
  const R extends Deno.NativeResultType,
  const P extends readonly Deno.NativeType[],
>(result: R, ...parameters: P): { result: R; parameters: P; nonblocking: true } {
  return { result, parameters, nonblocking: true };
}

function open<T extends Deno.ForeignLibraryInterface>(library: Library, table: T) {
  library.prepare?.();
  try {
    return Deno.dlopen(library.file, table).symbols;
  } catch (cause) {
    if (cause instanceof Deno.errors.NotCapable) throw cause;
    throw new LibraryError(library.file, library.debianPackage, cause);
  }
}

/**
 * Makes a table callable. Each function is bound when it is first used: importing loads nothing,
 * and a script does not pay for compiling calls that it never makes.
 */
export function bind<const T extends SymbolTable>(
  library: Library,
  table: T,
): Deno.StaticForeignLibraryInterface<T> {
  const symbols = {};
  for (const name in table) {
    Object.defineProperty(symbols, name, {
      configurable: true,
      get() {
        const value = open<SymbolTable>(library, { [name]: table[name] })[name];
        Object.defineProperty(symbols, name, { value });
        return value;
      },
    });
  }
  return symbols as Deno.StaticForeignLibraryInterface<T>;
}

const addresses = new Map<string, Deno.PointerValue>();

/** The address of a C function, to hand to native code as a callback. */
export function addressOf(library: Library, name: string): Deno.PointerValue {
  if (!addresses.has(name)) {
    addresses.set(name, open(library, { address: { name, type: "pointer" } }).address);
  }
  return addresses.get(name)!;
}
