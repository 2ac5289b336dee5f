#!/usr/bin/env bash
# Each shard is one job of GNU parallel: it gets the suite as a tar file, and gives back a database.
set -euo pipefail

usage="Usage: ${0##*/} [OPTION]... SCENARIO|FOLDER... [-- RUN-OPTION...]

Runs a suite in shards over several machines, retries a shard that fails to
finish, and merges the results. Every machine needs the same version of brownout,
and bash, tar, perl and rsync. The exit status is as for 'brownout run'.

Options:
  -S, --sshlogin LOGINS  Machines, as GNU parallel takes them: host1,user@host2;
                         ':' is this one, and the default. May be repeated
  --sshloginfile FILE    Machines, one a line
  --ssh COMMAND          Use this in place of ssh, such as 'ssh -p 2222'
  --shards N             Number of shards (default: 8)
  --tries N              Tries for each shard (default: 3)
  --with PATH            Also send this plug-in, chip, CSV file or folder; needed
                         for what lies outside the named folders. May be repeated
  --brownout PATH        The command on the machines (default: brownout)
  --db FILE              Merge into this database (default: brownout.db)
  --json, --junit FILE, --markdown FILE
                         As for 'brownout merge'"

die() {
  echo "${0##*/}: $2" >&2
  exit "$1"
}

machines=() suite=() extra=() merge_options=()
shards=8 tries=3 remote_brownout=brownout
while (($#)); do
  case $1 in
  -h | --help) echo "$usage" && exit 0 ;;
  --) shift && break ;;
  --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
  --json) merge_options+=(--json) ;;
  -S | --sshlogin | --sshloginfile | --ssh | --shards | --tries | --with | --brownout | --db | \
    --junit | --markdown)
    [[ -n ${2:-} ]] || die 2 "$1 needs a value"
    case $1 in
    --shards) shards=$2 ;;
    --tries) tries=$2 ;;
    --with) extra+=("$2") ;;
    --brownout) remote_brownout=$2 ;;
    --db | --junit | --markdown) merge_options+=("$1" "$2") ;;
    --sshloginfile)
      [[ -r $2 ]] || die 2 "$2: cannot read the list of machines"
      machines+=("$1" "$(realpath -- "$2")")
      ;;
    *) machines+=("$1" "$2") ;;
    esac
    shift
    ;;
  -*) die 2 "unknown option '$1'; options for 'brownout run' go after '--'" ;;
  *) suite+=("$1") ;;
  esac
  shift
done

((${#suite[@]})) || die 2 "expected SCENARIO|FOLDER...; try --help"
[[ $shards =~ ^[1-9][0-9]{0,3}$ ]] || die 2 "--shards takes a number from 1 to 9999, not '$shards'"
[[ $tries =~ ^[1-9][0-9]?$ ]] || die 2 "--tries takes a number from 1 to 99, not '$tries'"
for path in "${suite[@]}" "${extra[@]}"; do
  [[ -e $path ]] || die 2 "$path: no such file or folder"
done
[[ $(parallel --version 2>&1) == "GNU parallel"* ]] || die 3 "GNU parallel is not installed"
command -v brownout >/dev/null || die 3 "brownout, which merges the shards, is not on PATH"

work=$(mktemp -d -t brownout-spread.XXXXXXXX)
trap 'rm -rf "$work"' EXIT

# The tar file mirrors this machine's paths, and a shard runs in the mirror of this folder. So paths
# between files still hold, and the replay commands in the results work here.
mapfile -d '' suite < <(realpath -z --no-symlinks --relative-to="$PWD" -- "${suite[@]}")
realpath -z --no-symlinks -- "${suite[@]/#/$PWD/}" "${extra[@]}" | cut -z -c 2- |
  tar --create --dereference --hard-dereference --file "$work/suite.tar" --directory / \
    --exclude-vcs --null --files-from - || die 2 "cannot pack the suite"

# A violation (status 1) is a result, and bad input (2) would only come back: neither is retried.
cat >"$work/shard.sh" <<EOF
set -eu
result=\$PWD/\$0.db
mirror=\$(mktemp -d)
trap 'rm -rf "\$mirror"' EXIT
tar --extract --no-same-owner --file "\$0.tar" --directory "\$mirror"
mkdir -p "\$mirror"$(printf %q "$PWD")
cd "\$mirror"$(printf %q "$PWD")
status=0
$(printf '%q ' "$remote_brownout" run "$@") --shard "\$1/$shards" --db "\$mirror/shard.db" \\
  -- $(printf '%q ' "${suite[@]}") >/dev/null 2>"\$mirror/errors" || status=\$?
case \$status in
0 | 1) mv "\$mirror/shard.db" "\$result" ;;
2) { echo refused && cat "\$mirror/errors"; } >"\$result" ;;
*) cat "\$mirror/errors" >&2 && exit "\$status" ;;
esac
echo "shard \$1/$shards ended on \$(uname -n)" >&2
EOF

# Each job sends and removes files of its own. So a machine that is down costs one try, not the run,
# and machines may share a home folder.
job=${work##*/}
for ((shard = 1; shard <= shards; shard++)); do
  ln "$work/shard.sh" "$work/$job-$shard"
  ln "$work/suite.tar" "$work/$job-$shard.tar"
done
((${#machines[@]} == 0)) ||
  machines+=(--transferfile "$job-{}" --transferfile "$job-{}.tar" --return "$job-{}.db" --cleanup)

# One job at a time on each machine, since brownout itself uses every core.
seq "$shards" | (cd "$work" &&
  parallel --plain --will-cite "${machines[@]}" --jobs 1 --retries "$tries" bash "$job-{}" {}) || true

results=()
for ((shard = 1; shard <= shards; shard++)); do
  results+=("$work/$job-$shard.db")
  [[ -s ${results[-1]} ]] || die 3 "shard $shard/$shards did not finish in $tries tries"
  if [[ $(head -c 7 "${results[-1]}") == refused ]]; then
    tail -n +2 "${results[-1]}" >&2
    die 2 "brownout refused the suite; a file outside it is sent only if named by --with"
  fi
done
brownout merge "${merge_options[@]}" "${results[@]}"
