#!/usr/bin/env bash
# The Debian package names its dependencies, and what it unpacks works.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need dpkg-shlibdeps file
[[ -e /etc/debian_version ]] || skip "this system does not use Debian's packages"

cpack --config "$BROWNOUT_BUILD_DIR/CPackConfig.cmake" -B "$PWD"
package=(brownout_*.deb)
expect_equal "brownout $(dpkg-deb --field "${package[0]}" Version)" "$(brownout --version)"
dpkg-deb --field "${package[0]}" Depends >depends
expect_equal "$(grep -oE 'lib[^ ,]+' depends | sort -u | paste -sd ' ')" "libc6 libsqlite3-0 libyaml-0-2"
expect_text depends 'libsqlite3-0 (>= 3.33)'
expect_text <(dpkg-deb --field "${package[0]}" Recommends) gnuplot

dpkg-deb --extract "${package[0]}" root
PATH=$PWD/root/usr/bin:$PATH
mkdir empty
cd empty
brownout init && brownout run . && brownout report --out report
expect_text report/index.html '<html'
