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
    // With a list of paths, Deno refuses the library or looks for it in the working directory.
    if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") {
      throw new Deno.errors.NotCapable("GStreamer needs --allow-ffi, with no list of paths");
    }
    throw new LibraryError(library.file, library.debianPackage, cause);
  }
}

const addresses = new Map<string, Deno.PointerValue>();

/** The address of a C function, to call or to hand to native code as a callback. */
export function addressOf(library: Library, name: string, optional = false): Deno.PointerValue {
  if (!addresses.has(name)) {
    try {
      addresses.set(name, open(library, { address: { name, type: "pointer" } }).address);
    } catch (error) {
      if (!optional || !(error instanceof LibraryError)) throw error;
      addresses.set(name, null);
    }
  }
  return addresses.get(name)!;
}

/** Compiling a fast call takes about as long as this many calls through a pointer. */
const COMPILE_AFTER = 200;

function link(
  library: Library,
  name: string,
  signature: Deno.ForeignFunction,
  replace: (compiled: unknown) => void,
) {
  const address = addressOf(library, name, signature.optional);
  if (!address) return null;
  const slow = new Deno.UnsafeFnPointer(
    address as Deno.PointerObject<Deno.ForeignFunction>,
    signature,
  );
  let calls = 0;
  return (...parameters: Parameters<typeof slow.call>) => {
    if (++calls === COMPILE_AFTER) replace(open<SymbolTable>(library, { [name]: signature })[name]);
    return slow.call(...parameters);
  };
}

/**
 * Makes a table callable. Importing loads nothing: each function is looked up when it is first
 * used, and compiled only once it has been used often, which keeps start-up short.
 */
export function bind<const T extends SymbolTable>(
  library: Library,
  table: T,
): Deno.StaticForeignLibraryInterface<T> {
  // The proxy is only the prototype: once a name is linked, its calls do not pass through it.
  const symbols = Object.create(
    new Proxy(table, {
      get(_, name: string) {
        if (!Object.hasOwn(table, name)) return undefined;
        const define = (value: unknown) => {
          Object.defineProperty(symbols, name, { value, writable: true });
          return value;
        };
        return define(link(library, name, table[name], define));
      },
    }),
  );
  return symbols;
}
