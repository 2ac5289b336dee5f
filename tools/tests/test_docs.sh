#!/usr/bin/env bash
# Checks one page of the manual, $1: its relative links, and the fenced blocks that follow a marker.
#
#   <!-- test: scenario -->    a whole scenario, which must pass
#   <!-- test: shell -->       commands that must succeed; a page's blocks share one shell and folder
#   <!-- test: file NAME -->   saved in that folder as NAME
#   <!-- test: same PATH -->   an exact excerpt of the checkout's file PATH
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

page=$1

without_code() {
  awk '/^ *```/ { fenced = !fenced; next } !fenced' "$1"
}

# The anchors that a page's headings get on GitHub and GitLab.
anchors() {
  without_code "$1" | sed -nE 's/^#+ +//p' | tr '[:upper:] ' '[:lower:]-' | tr -cd '[:alnum:]_\n-'
}

check_links() {
  local link target
  while read -r link; do
    target=${link%%#*}
    target=${target:+$(dirname "$page")/$target}
    target=${target:-$page}
    [[ -e $target ]] || fail "$page: the link $link leads nowhere"
    if [[ $link == *#* && $target == *.md ]]; then
      grep -qxF -- "${link#*#}" <<<"$(anchors "$target")" || fail "$page: no heading for $link"
    fi
  done < <(without_code "$page" | sed -E $'s/`[^`]*`//g' | grep -oE '\]\([^) ]+' | cut -c 3- |
    grep -vE '^[a-z]+:' || true)
}

# plan MARKER LINE BLOCK: checks an excerpt, or prints the commands that test the block.
plan() {
  local kind=${1%% *} argument=${1#* } place=$page:$2 block=$3
  printf 'echo %q\n' "--- $place"
  case $kind in
  scenario)
    printf 'printf %%s %q >line-%d.yaml\n' "$block" "$2"
    printf 'brownout run line-%d.yaml --db ../scenarios.db\nrm line-%d.yaml\n' "$2" "$2"
    ;;
  shell) printf '%s(exit $?)\n' "$block" ;; # -e alone lets a failing `a && b` through
  file) printf 'mkdir -p %q\nprintf %%s %q >%q\n' "$(dirname "$argument")" "$block" "$argument" ;;
  same)
    [[ $'\n'$(<"$BROWNOUT_SOURCE_DIR/$argument")$'\n' == *$'\n'"$block"* ]] ||
      fail "$place: not an excerpt of $argument"
    ;;
  *) fail "$place: unknown marker '$1'" ;;
  esac
}

plan_page() {
  local line number=0 markers=() marker start=0 indent='' block=''
  while IFS= read -r line; do
    number=$((number + 1))
    if ((start)) && [[ $line == "$indent"'```' ]]; then
      for marker in "${markers[@]}"; do
        plan "$marker" "$start" "$block"
      done
      markers=() start=0 block=''
    elif ((start)); then
      block+=${line#"$indent"}$'\n'
    elif [[ $line =~ ^\ *\<!--\ test:\ (.*)\ --\>$ ]]; then
      markers+=("${BASH_REMATCH[1]}")
    elif [[ $line =~ ^(\ *)\`\`\` ]]; then
      start=$number indent=${BASH_REMATCH[1]}
    elif ((${#markers[@]})); then
      break
    fi
  done < <(cat "$page" && echo)
  ((${#markers[@]} + start == 0)) || fail "$page:$number: a marker without a whole fenced block"
}

# Lets an example build against the build tree as its reader would against an installed one.
cat >brownout.pc <<PC
Name: brownout
Description: The build tree
Version: 0
Cflags: -I"$BROWNOUT_BUILD_DIR/include" -Wall -Wextra -Werror
Libs: -L"$BROWNOUT_BUILD_DIR/simflash" -L"$BROWNOUT_BUILD_DIR/core/posix" -L"$BROWNOUT_BUILD_DIR/core" \
  -lbrownout_simflash -lbrownout_file -lbrownout_core -lm
PC
export PKG_CONFIG_PATH=$PWD

check_links
plan_page >examples.sh
mkdir reader
cd reader
bash -e ../examples.sh </dev/null || fail "$page: the example above failed"
