// The callback behind every pad probe. It runs on a streaming thread, where JavaScript must not,
// and no C library has a function that fits: the probe's own data comes third, after the pad and
// the probe info. So this is that function, in machine code:
//
//   GstPadProbeReturn callback (GstPad *, GstPadProbeInfo *, int fd) {
//     uint64_t one = 1;
//     write (fd, &one, 8);
//     return one; /* GST_PAD_PROBE_OK */
//   }
import { C } from "../core/abi.ts";
import { GstError } from "../core/errors.ts";
import type { Pointer } from "../core/memory.ts";
import { libc } from "../symbols/libc.ts";

/** The callback's instructions for each processor, as bytes in memory order. */
export const INSTRUCTIONS: Record<typeof Deno.build.arch, number[][]> = {
  x86_64: [
    [0x6a, 0x01], // push 1
    [0x89, 0xd7], // mov edi, edx
    [0x48, 0x89, 0xe6], // mov rsi, rsp
    [0xba, 0x08, 0x00, 0x00, 0x00], // mov edx, 8
    [0xb8, 0x01, 0x00, 0x00, 0x00], // mov eax, SYS_write
    [0x0f, 0x05], // syscall
    [0x58], // pop rax
    [0xc3], // ret
  ],
  aarch64: [
    [0x29, 0x00, 0x80, 0xd2], // mov x9, #1
    [0xe9, 0x0f, 0x1f, 0xf8], // str x9, [sp, #-16]!
    [0xe0, 0x03, 0x02, 0x2a], // mov w0, w2
    [0xe1, 0x03, 0x00, 0x91], // mov x1, sp
    [0x02, 0x01, 0x80, 0xd2], // mov x2, #8
    [0x08, 0x08, 0x80, 0xd2], // mov x8, #SYS_write
    [0x01, 0x00, 0x00, 0xd4], // svc #0
    [0xe0, 0x07, 0x41, 0xf8], // ldr x0, [sp], #16
    [0xc0, 0x03, 0x5f, 0xd6], // ret
  ],
};

let callback: Pointer | undefined;

/** A GstPadProbeCallback that adds 1 to the eventfd given as its user data. It is never freed. */
export function probeCallback(): Pointer {
  if (callback) return callback;
  const code = INSTRUCTIONS[Deno.build.arch].flat();
  const size = BigInt(code.length);
  const flags = C.MAP_PRIVATE | C.MAP_ANONYMOUS;
  const page = libc.mmap(null, size, C.PROT_READ | C.PROT_WRITE, flags, -1, 0n)!;
  if (BigInt.asIntN(64, Deno.UnsafePointer.value(page)) !== -1n) {
    new Uint8Array(Deno.UnsafePointerView.getArrayBuffer(page, code.length)).set(code);
    if (libc.mprotect(page, size, C.PROT_READ | C.PROT_EXEC) === 0) return callback = page;
  }
  throw new GstError("Cannot add a probe: this system does not allow executable memory");
}
