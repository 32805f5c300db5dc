# shellcheck shell=bash disable=SC2034
# What ./dev needs on a machine, and how it gets there.

DENO_VERSION=2.9.6

BUILD_PACKAGES=(
  gcc make pkg-config libc6-dev
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev libpng-dev libjpeg-dev
)
# What pipelines use. The build goes on without any that cannot be had.
ELEMENT_PACKAGES=(
  gstreamer1.0-tools gstreamer1.0-x gstreamer1.0-libav
  gstreamer1.0-plugins-{base,good,bad,ugly}
  libgstrtspserver-1.0-0 libpangocairo-1.0-0 liblcms2-2 fonts-dejavu-core
  # The library's own package has another name in each release.
  libvips-tools
)
# mate-backgrounds holds the photographs that tests and benchmarks read.
TEST_PACKAGES=(
  "${ELEMENT_PACKAGES[@]}"
  ffmpeg libpango1.0-dev fonts-noto-color-emoji
  libheif-examples libjpeg-turbo-progs mate-backgrounds graphviz xvfb util-linux libgstrtspserver-1.0-dev
  openssl srt-tools
)
# Later releases keep the encoders of HEIC and AVIF, which make fixtures, in packages of their own.
LATER_TEST_PACKAGES=(libheif-plugin-{x265,aomenc})
# What only the checks of the sources, of the package and of queues need.
CHECK_PACKAGES=(clang-format shellcheck git npm redis-server openssl)
# Ubuntu has no such package, and the tests in a browser are skipped there.
BROWSER_PACKAGES=(chromium)
# The RTMP server of the tests. Older releases keep the program in nginx-light.
NGINX_PACKAGES=(nginx nginx-light libnginx-mod-rtmp)
BENCH_PACKAGES=(time python3-gi gir1.2-gstreamer-1.0 gir1.2-gst-plugins-base-1.0)

# Optional packages that apt did not have, so that a repeat need not ask for root to look again.
UNAVAILABLE=.tools/unavailable

say() { echo "dev: $*" >&2; }
fail() { say "$@" && exit 1; }
has() { command -v "$1" >/dev/null; }
list() { printf '%s, ' "$@" | sed 's/, $//'; }

has_apt() { has apt-get && has dpkg-query; }
can_be_root() { [ "$(id -u)" = 0 ] || has sudo; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
apt_offers() { [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) == *"Candidate: "[0-9]* ]]; }

# Whether what a package is wanted for is here, however it came. Fails with 2 if there is no telling.
is_present() {
  case $1 in
    gcc) has "${CC:-cc}" ;;
    make | pkg-config | ffmpeg | clang-format | shellcheck | git | npm | redis-server | openssl) has "$1" ;;
    gstreamer1.0-tools) has gst-launch-1.0 ;;
    graphviz) has dot ;;
    libjpeg-turbo-progs) has cjpeg ;;
    libgstreamer1.0-dev) pkg-config --exists gstreamer-1.0 || return 1 ;;
    libgstreamer-plugins-base1.0-dev) pkg-config --exists gstreamer-video-1.0 || return 1 ;;
    libgstrtspserver-1.0-dev) pkg-config --exists gstreamer-rtsp-server-1.0 || return 1 ;;
    libpango1.0-dev) pkg-config --exists pangocairo || return 1 ;;
    libpng-dev | libjpeg-dev) pkg-config --exists "${1%-dev}" || return 1 ;;
    *) return 2 ;;
  esac 2>/dev/null
}

is_missing() {
  local status=0
  is_present "$1" || status=$?
  if ((status == 0)) || ! has_apt; then
    ((status == 1))
  else
    [[ $'\n'$(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) != *$'\n'installed* ]]
  fi
}

# install_packages NEEDED... [--optional WANTED...]: Debian's names.
install_packages() {
  local package optional='' seen=' ' needed=() wanted=() offered=()
  for package; do
    if [ "$package" = --optional ]; then
      optional=yes
    elif [[ $seen == *" $package "* ]] || ! is_missing "$package"; then
      continue
    elif [ -z "$optional" ]; then
      needed+=("$package")
    elif ! grep -qsxF "$package" "$UNAVAILABLE" || apt_offers "$package"; then
      wanted+=("$package")
    fi
    seen+="$package "
  done
  ((${#needed[@]} + ${#wanted[@]} > 0)) || return 0

  if ! has_apt || ! can_be_root; then
    if has_apt; then
      say "sudo is not installed. Run this as root: apt-get install" "${needed[@]}" "${wanted[@]}"
    else
      say "this system has no apt. Install its equivalents of these Debian packages:" \
        "${needed[@]}" "${ELEMENT_PACKAGES[@]}"
    fi
    ((${#needed[@]} == 0)) || exit 1
    return 0
  fi

  say "installing" "${needed[@]}" "${wanted[@]}"
  # One broken source of packages fails the update, and the others may be enough.
  as_root apt-get update -qq || say "apt-get update failed; going on with the lists that apt has"
  for package in "${needed[@]}"; do
    apt_offers "$package" || fail "apt has no $package, which this job needs. Check apt's sources."
  done
  for package in "${wanted[@]}"; do
    if apt_offers "$package"; then
      offered+=("$package")
    else
      say "apt has no $package; going on without it"
      mkdir -p "${UNAVAILABLE%/*}"
      echo "$package" >>"$UNAVAILABLE"
    fi
  done
  ((${#needed[@]} + ${#offered[@]} > 0)) || return 0
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
    "${needed[@]}" "${offered[@]}" >/dev/null && return
  ((${#needed[@]} == 0)) || fail "could not install ${needed[*]}"
  say "could not install ${offered[*]}; going on without"
}

# Installing nginx would start it as a service on port 80, now and at each boot. So the program and
# its RTMP module are only unpacked, into .tools/. The tests that need them are skipped without.
unpack_nginx() {
  has_apt && has dpkg-deb || return 0
  local folder package
  folder=.tools/nginx-$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  [ ! -d "$folder" ] || return 0
  say "unpacking nginx into $folder"
  rm -rf "$folder.part"
  mkdir -p "$folder.part/"{root,kept}
  if (
    cd "$folder.part"
    fetch() { apt-get download -qq "${NGINX_PACKAGES[@]}" 2>/dev/null; }
    fetch || { can_be_root && as_root apt-get update -qq && fetch; } || exit 1
    for package in *.deb; do dpkg-deb -x "$package" root || exit 1; done
    mv root/usr/sbin/nginx root/usr/lib/nginx/modules/ngx_rtmp_module.so kept &&
      kept/nginx -v 2>/dev/null
  ); then
    mv "$folder.part/kept" "$folder"
  else
    say "could not unpack nginx; going on without it"
  fi
  rm -rf "$folder.part"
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
  local arch tarball
  case "$(uname -sm)" in
    "Linux x86_64") arch=x64 ;;
    "Linux aarch64") arch=arm64 ;;
    *) fail "install Deno $DENO_VERSION or later, then try again" ;;
  esac
  if ! has npm; then
    has_apt || fail "install Deno $DENO_VERSION or later, or npm, then try again"
    install_packages npm ca-certificates
  fi
  say "installing Deno $DENO_VERSION into .tools/"
  mkdir -p .tools
  tarball=$(cd .tools && npm pack --loglevel=error "@deno/linux-$arch-glibc@$DENO_VERSION") ||
    fail "npm could not fetch Deno. Install Deno $DENO_VERSION or later, then try again"
  tar -xzf ".tools/$tarball" -C .tools --no-same-owner --strip-components=1 package/deno
  chmod +x .tools/deno
  rm ".tools/$tarball"
  hash -r
  deno_is_recent || fail "Deno $DENO_VERSION does not run here. It needs glibc 2.27 or later"
}
