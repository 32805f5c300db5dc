# shellcheck shell=bash disable=SC2034
# What ./dev needs on a machine, and how it gets there.

DENO_VERSION=2.9.6

BUILD_PACKAGES=(
  gcc make pkg-config libc6-dev
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev libpng-dev libjpeg-dev
  gstreamer1.0-tools gstreamer1.0-x gstreamer1.0-libav
  gstreamer1.0-plugins-{base,good,bad,ugly}
  libgstrtspserver-1.0-0 fonts-dejavu-core
)
# mate-backgrounds holds the photographs that tests and benchmarks read.
TEST_PACKAGES=(
  ffmpeg clang-format shellcheck libjpeg-turbo-progs mate-backgrounds graphviz git
)
BENCH_PACKAGES=(time python3-gi gir1.2-gstreamer-1.0 gir1.2-gst-plugins-base-1.0)

say() { echo "dev: $*" >&2; }

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    say "sudo is not installed. Run this as root, then try again: $*"
    return 1
  fi
}

# Without apt, package names differ: look for the things themselves.
require_without_apt() {
  local tool missing=()
  for tool in cc make pkg-config gst-launch-1.0; do
    command -v "$tool" >/dev/null || missing+=("$tool")
  done
  for tool in gstreamer-1.0 gstreamer-video-1.0 libpng libjpeg; do
    pkg-config --exists "$tool" 2>/dev/null || missing+=("the headers of $tool")
  done
  [ ${#missing[@]} = 0 ] && return
  say "this system has no apt, and lacks: $(printf '%s, ' "${missing[@]}" | sed 's/, $//')"
  say "install your distribution's equivalents of these Debian packages: $*"
  return 1
}

install_packages() {
  if ! command -v apt-get >/dev/null; then
    require_without_apt "$@"
    return
  fi
  local package installed missing=()
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package; do
    grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  say "installing ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

deno_is_recent() {
  local version
  version=$(deno --version 2>/dev/null | awk 'NR == 1 { print $2 }') || return 1
  [ -n "$version" ] && printf '%s\n' "$DENO_VERSION" "$version" | sort -C -V
}

# Leaves a recent Deno on PATH: the user's own, or one unpacked into .tools/.
install_deno() {
  deno_is_recent && return
  PATH="$PWD/.tools:$PATH"
  deno_is_recent && return
  local arch
  case "$(uname -sm)" in
    "Linux x86_64") arch=x64 ;;
    "Linux aarch64") arch=arm64 ;;
    *) say "install Deno $DENO_VERSION or later, then try again" && return 1 ;;
  esac
  if ! command -v npm >/dev/null; then
    command -v apt-get >/dev/null ||
      { say "install Deno $DENO_VERSION or later, or npm, then try again" && return 1; }
    install_packages npm ca-certificates
  fi
  say "installing Deno $DENO_VERSION into .tools/"
  mkdir -p .tools
  (
    cd .tools || exit
    tarball=$(npm pack --silent "@deno/linux-$arch-glibc@$DENO_VERSION")
    tar -xzf "$tarball" --strip-components=1 package/deno
    chmod +x deno
    rm "$tarball"
  )
  hash -r
}
