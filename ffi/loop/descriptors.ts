// File descriptors, of which a process has only so many. Much of GStreamer takes one for granted.
import { C, LAYOUT } from "../core/abi.ts";
import { libc } from "../symbols/libc.ts";

const BATCH = 256;
const POLL = LAYOUT.pollfd;

/**
 * Whether `count` more descriptors could be opened. It opens none to find out, since another
 * thread may need the last of them at that moment.
 */
export function hasDescriptors(count: number): boolean {
  const asked = new DataView(new ArrayBuffer(BATCH * POLL.sizeof));
  // The highest numbers are the last to be used.
  for (let end = libc.getdtablesize(); count > 0 && end >= count; end -= BATCH) {
    const size = Math.min(BATCH, end);
    for (let i = 0; i < size; i++) asked.setInt32(i * POLL.sizeof + POLL.fd, end - 1 - i, true);
    libc.ppoll(asked.buffer, BigInt(size), new Uint8Array(LAYOUT.timespec.sizeof), null);
    for (let i = 0; i < size; i++) {
      if (asked.getInt16(i * POLL.sizeof + POLL.revents, true) === C.POLLNVAL) count--;
    }
  }
  return count <= 0;
}
