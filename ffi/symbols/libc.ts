import { bind, blocking, fn, type Library } from "../core/library.ts";

/** The C library. */
export const LIBC: Library = { file: "libc.so.6", debianPackage: "libc6" };

/** What the binding needs of glibc. */
export const libc = bind(LIBC, {
  __cxa_thread_atexit_impl: fn("i32", "pointer", "pointer", "pointer"),
  close: fn("i32", "i32"),
  epoll_create1: fn("i32", "i32"),
  epoll_ctl: fn("i32", "i32", "i32", "i32", "buffer"),
  epoll_wait: fn("i32", "i32", "buffer", "i32", "i32"),
  eventfd: fn("i32", "u32", "i32"),
  eventfd_read: fn("i32", "i32", "buffer"),
  eventfd_write: fn("i32", "i32", "u64"),
  poll: blocking("i32", "pointer", "u64", "i32"),
});
