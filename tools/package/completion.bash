# shellcheck shell=bash
# Bash completion for brownout. It reads commands, options and choices from --help.

_brownout_words() {
  mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_brownout() {
  local program=${1/#\~/$HOME} current=$2 previous=$3 help value
  COMPREPLY=()
  if ((COMP_CWORD == 1)) || [[ ${COMP_WORDS[1]} == help ]]; then
    help=$("$program" --help 2>/dev/null | sed -nE 's/^  ([a-z]+) .*/\1/p')
    ((COMP_CWORD > 1)) || help+=" help --help --version"
    _brownout_words "$help" "$current"
    return
  fi

  # Bash splits --name=value into three words.
  [[ $current != = ]] || current=
  [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}

  help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)
  if [[ $previous =~ ^--?[a-z-]+$ ]]; then
    value=$(sed -nE "s/^  (-., )?($previous|$previous, --[a-z-]+) ([^ ]+).*/\3/p" <<<"$help")
  fi
  case ${value:-} in
  [a-z]*\|*) _brownout_words "${value//|/ }" "$current" ;;
  DIR | FOLDER) mapfile -t COMPREPLY < <(compgen -d -- "$current") ;;
  "" | *FILE* | *.db | OUT | SCENARIO)
    if [[ $current == -* ]]; then
      _brownout_words "$(sed -nE 's/^  (-., )?(--[a-z0-9-]+).*/\2/p' <<<"$help")" "$current"
    else
      mapfile -t COMPREPLY < <(compgen -f -- "$current")
    fi
    ;;
  esac
}

complete -o filenames -F _brownout brownout
