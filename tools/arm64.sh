# shellcheck shell=bash
# Runs tests for arm64 on an x86-64 machine. Debian's arm64 packages are unpacked into a folder, the
# plugin is cross-compiled against them, and qemu starts each program by name, so no binfmt is needed.

CROSS_PACKAGES=(mmdebstrap debian-archive-keyring qemu-user-static gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
ARM64_PACKAGES=(
  libc6-dev libpng-dev libjpeg-dev libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  libgstrtspserver-1.0-dev libpango1.0-dev "${ELEMENT_PACKAGES[@]}"
)
# What depends on the processor, and does not have to keep up with a clock, which qemu cannot.
ARM64_TESTS=(tests/ffi/{abi,discover,frames,ownership,pad,pipeline,property,registry}_test.ts tests/{image,still})

# unpack_arm64 FOLDER: this machine's release of Debian, and npm's Deno.
unpack_arm64() {
  local link tarball packages=$1/packages
  say "unpacking Debian's arm64 packages into $1"
  as_root mmdebstrap --quiet --variant=extract --architectures=arm64 --skip=check/qemu \
    --include="${ARM64_PACKAGES[*]}" "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" \
    "$packages" "$(debian_mirror)" || fail "mmdebstrap could not unpack the arm64 packages"
  # An absolute link would lead out of the folder.
  find "$packages" -type l -lname '/*' -print0 | while read -r -d '' link; do
    as_root ln -sfnr "$packages$(readlink "$link")" "$link"
  done
  install_packages npm ca-certificates
  tarball=$(cd "$1" && npm pack --loglevel=error "@deno/linux-arm64-glibc@$DENO_VERSION") ||
    fail "npm could not fetch Deno for arm64"
  tar -xzf "$1/$tarball" -C "$1" --no-same-owner --strip-components=1 package/deno
  chmod +x "$1/deno"
  rm "$1/$tarball"
}

# write_program PATH WORD...: a script that runs those words, followed by its own arguments.
write_program() {
  printf '#!/usr/bin/env bash\nexec %s"$@"\n' "$(printf '%q ' "${@:2}")" >"$1"
  chmod +x "$1"
}

# write_arm64_programs FOLDER: stand-ins for the programs that the build and the tests start.
write_arm64_programs() {
  local name bin=$1/bin packages=$1/packages
  local lib=$packages/usr/lib/aarch64-linux-gnu
  mkdir -p "$bin"
  # BLAS and LAPACK, which libav needs, are linked into place only when they are installed.
  write_program "$bin/emulate" qemu-aarch64-static -L "$packages" -E GST_REGISTRY_FORK=no \
    -E "LD_LIBRARY_PATH=$lib/blas:$lib/lapack:$lib/pulseaudio"
  write_program "$bin/deno" "$bin/emulate" "$1/deno"
  for name in gst-launch-1.0 gst-inspect-1.0; do
    write_program "$bin/$name" "$bin/emulate" "$packages/usr/bin/$name"
  done
  write_program "$bin/cc" aarch64-linux-gnu-gcc "--sysroot=$packages" \
    "-Wl,-rpath-link,$lib:$packages/lib/aarch64-linux-gnu"
  write_program "$bin/pkg-config" env "PKG_CONFIG_SYSROOT_DIR=$packages" \
    "PKG_CONFIG_LIBDIR=$lib/pkgconfig:$packages/usr/share/pkgconfig" "$(command -v pkg-config)"
}

# test_on_arm64 [TEST...]
test_on_arm64() {
  local folder=$ROOTS/arm64 build=$ROOTS/arm64/builds$PWD
  [ "$(uname -m)" = x86_64 ] || fail "--on arm64 is for x86-64. On arm64, run ./dev test"
  install_packages make pkg-config "${TEST_PACKAGES[@]}" "${CROSS_PACKAGES[@]}"
  make_once "$folder" unpack_arm64
  write_arm64_programs "$folder"
  mkdir -p "$build"
  [ $# -gt 0 ] || set -- "${ARM64_TESTS[@]}"
  # The checkout is seen with the arm64 build in the place of its own.
  # shellcheck disable=SC2016
  as_root env PATH="$folder/bin:$PATH" NO_COLOR="${NO_COLOR:-}" DENO_DIR="$(deno_cache)" CC=cc \
    GSTPIPE_TEST_DENO="$folder/bin/deno" GSTPIPE_TEST_EMULATOR="$folder/bin/emulate" \
    unshare --mount bash -euc 'mount --bind "$1" plugin/build; exec ./dev test --gstreamer "${@:2}"' \
    bash "$build" "$@"
}
