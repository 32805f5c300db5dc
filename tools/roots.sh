# shellcheck shell=bash
# Runs the tests on another release of Debian, in a root that debootstrap makes once.

SYSTEMS=(bullseye trixie sid arm64)
ROOTS=${GSTPIPE_ROOTS:-${XDG_CACHE_HOME:-${HOME:-}/.cache}/gstpipe-roots}

# The address from which this machine's apt takes Debian itself.
debian_mirror() {
  local mirror
  for _ in before-update after-update; do
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    [ -z "$mirror" ] || { echo "$mirror" && return; }
    as_root apt-get update -qq >&2 || true
  done
  fail "apt's sources name no mirror of Debian"
}

deno_cache() { deno info --json | sed -n 's/^ *"denoDir": "\(.*\)",$/\1/p'; }

# make_once FOLDER MAKER ARGS...: calls MAKER with a folder to fill, unless FOLDER is there. It gets
# its name only when whole, so that one that was broken off is made anew.
make_once() {
  [ ! -d "$1" ] || return 0
  as_root rm -rf --one-file-system "$1.part"
  mkdir -p "$1.part"
  "$2" "$1.part" "${@:3}"
  as_root mv "$1.part" "$1"
}

# bootstrap FOLDER SUITE: its packages are installed later, by ./dev inside it.
bootstrap() {
  local mirror log=$ROOTS/$2.log
  install_packages debootstrap debian-archive-keyring
  mirror=$(debian_mirror)
  say "making a root of Debian $2 in $ROOTS"
  as_root debootstrap --variant=minbase "$2" "$1" "$mirror" >"$log" 2>&1 ||
    fail "debootstrap could not make $2: $(tail -n 1 "$log")"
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

# test_on SYSTEM [TEST...]
test_on() {
  [[ " ${SYSTEMS[*]} " == *" ${1:-} "* ]] || fail "--on takes one of: $(list "${SYSTEMS[@]}")"
  if ! has_apt || ! can_be_root; then fail "--on needs Debian, and root or sudo"; fi
  install_deno
  deno install --quiet --frozen
  mkdir -p plugin/build
  if [ "$1" = arm64 ]; then test_on_arm64 "${@:2}"; else test_in_root "$@"; fi
}

# test_in_root SUITE [TEST...]
test_in_root() {
  make_once "$ROOTS/$1" bootstrap "$1"
  as_root env NO_COLOR="${NO_COLOR:-}" unshare --mount \
    bash -euc "$(declare -f enter_root); enter_root \"\$@\"" bash \
    "$ROOTS/$1" "$PWD" "$(readlink -f "$(command -v deno)")" "$(deno_cache)" \
    test --gstreamer "${@:2}"
}
