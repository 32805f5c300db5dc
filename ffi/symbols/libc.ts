import { bind, blocking, fn, type Library } from "../core/library.ts";

/** The C library. */
export const LIBC: Library = { file: "libc.so.6", debianPackage: "libc6" };

/** What the binding needs of glibc. */
export const libc = bind(LIBC, {
  __cxa_atexit: fn("i32", "pointer", "pointer", "pointer"),
  __cxa_thread_atexit_impl: fn("i32", "pointer", "pointer", "pointer"),
  __errno_location: fn("pointer"),
  close: fn("i32", "i32"),
  dup2: fn("i32", "i32", "i32"),
  epoll_create1: fn("i32", "i32"),
  epoll_ctl: fn("i32", "i32", "i32", "i32", "buffer"),
  epoll_wait: fn("i32", "i32", "buffer", "i32", "i32"),
  euidaccess: fn("i32", "buffer", "i32"),
  eventfd: fn("i32", "u32", "i32"),
  eventfd_read: fn("i32", "i32", "buffer"),
  eventfd_write: fn("i32", "i32", "u64"),
  fclose: fn("i32", "pointer"),
  fileno: fn("i32", "pointer"),
  fopen: fn("pointer", "buffer", "buffer"),
  getdtablesize: fn("i32"),
  isatty: fn("i32", "i32"),
  memfd_create: fn("i32", "buffer", "u32"),
  poll: blocking("i32", "pointer", "u64", "i32"),
  ppoll: fn("i32", "buffer", "u64", "buffer", "pointer"),
  prctl: fn("i32", "i32", "u64"),
  realpath: fn("pointer", "buffer", "pointer"),
  sigaction: fn("i32", "i32", "buffer", "buffer"),
  strerror: fn("pointer", "i32"),
  write: fn("i64", "i32", "buffer", "u64"),
});
