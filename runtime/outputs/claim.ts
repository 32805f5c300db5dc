/**
 * Tells the temporary files of a dead run from those of a live one, and clears the former away.
 *
 * A run holds a lock on a file of its own, in a hidden folder beside its parts, and the kernel lets
 * go when the process dies. So process ids play no part, and only that small folder is listed until
 * a dead run is found. A lock may not be seen from another machine, or through another mount, so
 * there a run is dead only once it has also left its file untouched for a week.
 * @module
 */
import { bootId, removeLater } from "../../ffi/core/process.ts";
import { partPrefix } from "./files.ts";

const LOCKS = ".gstpipe-locks";
/** A run's id, and where its lock can be trusted. */
const LOCK_NAME = /^([\da-f]{8}-[\da-f]{4})\.([\w-]+)$/;
const UNTRUSTED = "unlocked";
const TOUCH_INTERVAL = 3_600_000;
const ABANDONED_AFTER = 7 * 24 * 3_600_000;
/** Another run may remove the folder of locks, finding it empty, just as this one enters it. */
const ATTEMPTS = 3;

/** The lock files of this process, which need no look. */
const own = new Set<string>();
const kernel = bootId() ?? crypto.randomUUID();

function isDead(lock: Deno.FsFile, isTrusted: boolean): boolean {
  const { mtime } = lock.statSync();
  if (!isTrusted && Date.now() - Number(mtime ?? Infinity) < ABANDONED_AFTER) return false;
  // A run that ends removes its file before it lets go.
  return lock.tryLockSync(true) && lock.statSync().nlink !== 0;
}

function clearDead(folder: string, site: string): void {
  for (const { name, isFile } of [...Deno.readDirSync(`${folder}/${LOCKS}`)]) {
    const [path, [, id, itsSite] = []] = [`${folder}/${LOCKS}/${name}`, LOCK_NAME.exec(name) ?? []];
    if (!isFile || !id || own.has(name)) continue;
    try {
      using lock = Deno.openSync(path, { write: true });
      if (!isDead(lock, itsSite === site)) continue;
      for (const { name } of Deno.readDirSync(folder)) {
        if (name.startsWith(partPrefix(id))) {
          Deno.removeSync(`${folder}/${name}`, { recursive: true });
        }
      }
      Deno.removeSync(path);
    } catch { /* It has just ended, or it is another user's. */ }
  }
}

/** Makes a folder with the rights of the one that holds it, unless it is there. */
export function makeFolderLike(path: string, { mode }: Deno.FileInfo): void {
  try {
    Deno.mkdirSync(path);
    // Whoever may write beside it must be able to write in it.
    Deno.chmodSync(path, mode! & 0o7777 | 0o700);
  } catch (error) {
    if (!(error instanceof Deno.errors.AlreadyExists && Deno.lstatSync(path).isDirectory)) {
      throw error;
    }
  }
}

/** Gives a function that removes `path`, as `removeLater` does, but not when the process exits. */
const removeOnCall = (path: string) => () => removeLater(path)();

function claim(folder: string, id: string, outlivesExit: boolean): DisposableStack {
  using stack = new DisposableStack();
  const [locks, info] = [`${folder}/${LOCKS}`, Deno.statSync(folder)];
  const site = `${kernel}-${info.dev}`;
  const [fresh, name] = [`${locks}/${id}.${UNTRUSTED}`, `${id}.${site}`];
  makeFolderLike(locks, info);
  const lock = Deno.openSync(fresh, { write: true, createNew: true });
  const removals = [fresh, `${locks}/${name}`, locks].map(
    outlivesExit ? removeOnCall : removeLater,
  );
  stack.defer(() => {
    // An open file that is removed from a shared disk lingers, and keeps its folder.
    removals.slice(0, -1).forEach((remove) => remove());
    lock.close();
    removals.at(-1)!();
    own.delete(name);
  });
  // It takes the trusted name only when it is locked.
  if (lock.tryLockSync(true)) Deno.renameSync(fresh, `${locks}/${name}`);
  own.add(name);
  const timer = setInterval(() => {
    lock.utime(new Date(), new Date()).catch(() => {});
  }, TOUCH_INTERVAL);
  Deno.unrefTimer(timer);
  stack.defer(() => clearInterval(timer));
  clearDead(folder, site);
  return stack.move();
}

/**
 * Marks the run `id` as alive in `folder` until the result is disposed of, and removes the parts of
 * dead runs. Where that cannot be done, the run goes on unmarked, and no other touches its parts.
 * A mark that `outlivesExit` lets a later run clear what an exit cannot: a folder with files in it.
 */
export function claimFolder(
  folder: string,
  id: string,
  outlivesExit = false,
): Disposable | undefined {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    try {
      return claim(folder, id, outlivesExit);
    } catch { /* Writing the part itself tells what is wrong with the folder, if anything is. */ }
  }
  try {
    Deno.removeSync(`${folder}/${LOCKS}`);
  } catch { /* It was never made, or others use it. */ }
}
