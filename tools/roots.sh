# shellcheck shell=bash
# Runs the tests on another release of Debian, in a root that debootstrap makes once.

SUITES=(bullseye trixie sid)
ROOTS=${GSTPIPE_ROOTS:-${XDG_CACHE_HOME:-${HOME:-}/.cache}/gstpipe-roots}

# The address from which this machine's apt takes Debian itself.
debian_mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1
}

# make_root SUITE: its packages are installed later, by ./dev inside it.
make_root() {
  local root=$ROOTS/$1 mirror
  [ ! -d "$root" ] || return 0
  install_packages debootstrap debian-archive-keyring
  mirror=$(debian_mirror)
  [ -n "$mirror" ] || { as_root apt-get update -qq && mirror=$(debian_mirror); }
  [ -n "$mirror" ] || fail "apt's sources name no mirror of Debian, from which to make $1"
  say "making a root of Debian $1 in $root"
  mkdir -p "$ROOTS"
  # It gets its name only when whole, so that one that was broken off is made anew.
  as_root rm -rf --one-file-system "$root.part"
  as_root debootstrap --variant=minbase "$1" "$root.part" "$mirror" >"$root.log" 2>&1 ||
    fail "debootstrap could not make $1: $(tail -n 1 "$root.log")"
  as_root mv "$root.part" "$root"
}

# enter_root FOLDER CHECKOUT DENO DENO_CACHE COMMAND...: needs a mount namespace of its own, so that
# nothing stays mounted. The root sees the checkout at its usual path, with a build of its own.
enter_root() {
  local root=$1 checkout=$2 deno=$3 cache=$4 path
  for path in /dev /proc /sys "$checkout" "$cache" "${checkout%/*}/shared"; do
    [ -d "$path" ] || continue
    mkdir -p "$root$path"
    mount --rbind "$path" "$root$path"
  done
  mkdir -p "$root/var/cache/gstpipe$checkout"
  mount --bind "$root/var/cache/gstpipe$checkout" "$root$checkout/plugin/build"
  touch "$root/usr/local/bin/deno"
  mount --bind "$deno" "$root/usr/local/bin/deno"
  cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
  exec chroot "$root" env -i HOME=/root LANG=C.UTF-8 DENO_DIR="$cache" NO_COLOR="${NO_COLOR:-}" \
    PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$checkout/dev" "${@:5}"
}

# test_on SUITE [TEST...]
test_on() {
  [[ " ${SUITES[*]} " == *" ${1:-} "* ]] || fail "--on takes one of: $(list "${SUITES[@]}")"
  if ! has_apt || ! can_be_root; then fail "--on needs Debian, and root or sudo"; fi
  install_deno
  deno install --quiet --frozen
  make_root "$1"
  mkdir -p plugin/build
  local cache
  cache=$(deno info --json | sed -n 's/^ *"denoDir": "\(.*\)",$/\1/p')
  as_root env NO_COLOR="${NO_COLOR:-}" unshare --mount \
    bash -euc "$(declare -f enter_root); enter_root \"\$@\"" bash \
    "$ROOTS/$1" "$PWD" "$(readlink -f "$(command -v deno)")" "$cache" test --gstreamer "${@:2}"
}
