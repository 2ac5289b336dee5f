# shellcheck shell=bash
# Sourced by the scripts that set a machine up: finds what is missing, installs it, and builds.
# It leaves the caller at the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 3
cores=$(getconf _NPROCESSORS_ONLN)

# A row holds a group, a probe with its argument, and the package on Debian or Ubuntu, Fedora and
# Arch. Only `build` is indispensable. `ci` holds what a user would not want installed unasked.
requirements='
build   program  cc                 gcc                     gcc                     gcc
build   header   stdio.h            libc6-dev               glibc-devel             glibc
build   program  make               make                    make                    make
build   program  cmake              cmake                   cmake                   cmake
build   header   yaml.h             libyaml-dev             libyaml-devel           libyaml
build   header   sqlite3.h          libsqlite3-dev          sqlite-devel            sqlite
plots   program  gnuplot            gnuplot-nox             gnuplot-minimal         gnuplot
cmocka  header   cmocka.h           libcmocka-dev           libcmocka-devel         cmocka
test    program  c++                g++                     gcc-c++                 gcc
test    program  git                git                     git                     git
test    program  gdb                gdb                     gdb                     gdb
test    program  sqlite3            sqlite3                 sqlite                  sqlite
test    program  jq                 jq                      jq                      jq
test    program  xmllint            libxml2-utils           libxml2                 libxml2
test    module   jsonschema         python3-jsonschema      python3-jsonschema      python-jsonschema
test    module   yaml               python3-yaml            python3-pyyaml          python-yaml
test    program  pgrep              procps                  procps-ng               procps-ng
test    program  pkg-config         pkg-config              pkgconf-pkg-config      pkgconf
test    program  groff              groff-base              groff-base              groff
test    program  file               file                    file                    file
test    program  dpkg-shlibdeps     dpkg-dev                dpkg-dev                dpkg
test    parallel -                  parallel                parallel                parallel
test    program  rsync              rsync                   rsync                   rsync
test    program  arm-none-eabi-gcc  gcc-arm-none-eabi       arm-none-eabi-gcc-cs    arm-none-eabi-gcc
test    newlib   -                  libnewlib-arm-none-eabi arm-none-eabi-newlib    arm-none-eabi-newlib
test    program  qemu-system-arm    qemu-system-arm         qemu-system-arm         qemu-system-arm
ci      program  ssh                openssh-client          openssh-clients         openssh
ci      program  sshd               openssh-server          openssh-server          openssh
ci      program  clang              clang                   clang                   clang
ci      fuzzer   -                  libclang-rt-dev         compiler-rt             compiler-rt
ci      program  clang-format       clang-format            clang-tools-extra       clang
ci      program  clang-tidy         clang-tidy              clang-tools-extra       clang
ci      program  shellcheck         shellcheck              ShellCheck              shellcheck
'

has_program() { PATH=$PATH:/usr/sbin command -v "$1"; }
has_header() { cc -E -include "$1" -x c /dev/null; }
has_module() { /usr/bin/python3 -c "import $1"; }
has_parallel() { [[ $(parallel --version) == "GNU parallel"* ]]; }
has_newlib() { [[ -f $(arm-none-eabi-gcc -print-file-name=libc.a) ]]; }
has_fuzzer() { compgen -G "$(clang -print-runtime-dir)/libclang_rt.fuzzer*.a"; }

say() {
  printf '==> %s\n' "$*" >&2
}

# missing COLUMN GROUP...: the missing packages of those groups, by their names on Debian (column 0),
# Fedora (1) or Arch (2).
missing() {
  local column=$1 row
  shift
  while read -ra row; do
    if ((${#row[@]})) && [[ " $* " == *" ${row[0]} "* ]] &&
      ! "has_${row[1]}" "${row[2]}" </dev/null &>/dev/null; then
      echo "${row[column + 3]}"
    fi
  done <<<"$requirements" | sort -u | paste -sd ' '
}

apt_install() {
  local as_root=()
  if ((EUID != 0)); then
    has_program sudo >/dev/null || return 1
    as_root=(sudo)
  fi
  # One unreachable source fails the update, though the others may hold all that is needed.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=120 "$@" >&2
}

# install_missing GROUP...: installs with apt where it can. Otherwise it lists the packages, and fails.
install_missing() {
  local packages
  read -ra packages <<<"$(missing 0 "$@")"
  ((${#packages[@]})) || return 0
  if has_program apt-get >/dev/null; then
    say "Installing with apt-get: ${packages[*]}"
    if apt_install "${packages[@]}"; then
      return 0
    fi
  fi
  say "Some packages are missing. Install them as root:"
  cat >&2 <<EOF
    Debian, Ubuntu:  apt-get install ${packages[*]}
    Fedora:          dnf install $(missing 1 "$@")
    Arch:            pacman -S $(missing 2 "$@")
EOF
  return 1
}

# require GROUP...: ends the script if anything of those groups is missing.
require() {
  [[ -z $(missing 0 "$@") ]] || exit 3
}

# build FOLDER TARGET [CMAKE-OPTION]...
build() {
  local folder=$1 target=$2
  shift 2
  say "Building in $folder/"
  cmake -S . -B "$folder" -DCMAKE_RULE_MESSAGES=OFF --log-level=WARNING "$@" >&2
  cmake --build "$folder" --target "$target" --parallel "$cores" >&2
}
