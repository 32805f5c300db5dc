// One parked call serves every descriptor. Deno's pool has 32 threads, so a call parked for each
// pipeline would starve its file I/O. The parked call is also what keeps Deno alive.
import { C, LAYOUT } from "../core/abi.ts";
import { GstError } from "../core/errors.ts";
import { glib } from "../symbols/glib.ts";
import { libc } from "../symbols/libc.ts";
import { hasDescriptors } from "./descriptors.ts";

const EVENT = LAYOUT.epoll_event;
const BATCH = 64;
// A terminated Worker cannot wake its call, and its thread ends only when the call has returned.
const PARK_MS = 1000;

const listeners = new Map<number, () => void>();
let current: { epoll: number; interrupt: number } | undefined;

function checked(result: number): number {
  if (result >= 0) return result;
  throw new GstError("Cannot open another file descriptor: raise the limit with ulimit -n");
}

/** Opens a non-blocking eventfd. */
export function openEventFd(): number {
  return checked(libc.eventfd(0, C.EFD_CLOEXEC | C.EFD_NONBLOCK));
}

/** Throws unless `count` more descriptors could be opened. */
export function requireDescriptors(count: number): void {
  if (!hasDescriptors(count)) checked(-1);
}

function control(epoll: number, operation: number, fd: number): number {
  const event = new DataView(new ArrayBuffer(EVENT.sizeof));
  event.setUint32(EVENT.events, C.EPOLLIN, true);
  event.setInt32(EVENT.data, fd, true);
  return libc.epoll_ctl(epoll, operation, fd, event.buffer);
}

async function serve(epoll: number, interrupt: number): Promise<void> {
  // Native memory, since the call may outlive the isolate.
  const request = glib.g_malloc0(BigInt(LAYOUT.pollfd.sizeof))!;
  const fields = new DataView(Deno.UnsafePointerView.getArrayBuffer(request, LAYOUT.pollfd.sizeof));
  fields.setInt32(LAYOUT.pollfd.fd, epoll, true);
  fields.setInt16(LAYOUT.pollfd.events, C.POLLIN, true);
  const events = new DataView(new ArrayBuffer(BATCH * EVENT.sizeof));
  const count = new BigUint64Array(1);

  do {
    await libc.poll(request, 1n, PARK_MS);
    // Collected here and not by the parked call, whose answer could name a closed descriptor.
    const ready = libc.epoll_wait(epoll, events.buffer, BATCH, 0);
    for (let i = 0; i < ready; i++) {
      const fd = events.getInt32(i * EVENT.sizeof + EVENT.data, true);
      if (fd === interrupt) libc.eventfd_read(interrupt, count);
      else notify(fd);
    }
  } while (listeners.size > 0);

  current = undefined;
  glib.g_free(request);
  libc.close(interrupt);
  libc.close(epoll);
}

function notify(fd: number): void {
  try {
    listeners.get(fd)?.();
  } catch (error) {
    reportError(error);
  }
}

/**
 * Calls `listener` for as long as `fd` is readable, and keeps Deno alive, until the returned
 * function is called. That must happen before `fd` is closed.
 */
export function watchReadable(fd: number, listener: () => void): () => void {
  checked(fd);
  if (!current) {
    current = { epoll: checked(libc.epoll_create1(C.EPOLL_CLOEXEC)), interrupt: openEventFd() };
    control(current.epoll, C.EPOLL_CTL_ADD, current.interrupt);
    serve(current.epoll, current.interrupt);
  }
  const { epoll, interrupt } = current;
  checked(control(epoll, C.EPOLL_CTL_ADD, fd));
  listeners.set(fd, listener);
  let watching = true;
  return () => {
    if (!watching) return;
    watching = false;
    listeners.delete(fd);
    control(epoll, C.EPOLL_CTL_DEL, fd);
    if (listeners.size === 0) libc.eventfd_write(interrupt, 1n);
  };
}
