#!/usr/bin/env bash
# spread.sh under real GNU parallel: on this machine, or with $1 = ssh through an sshd on loopback.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need parallel rsync jq

spread=$BROWNOUT_SOURCE_DIR/tools/scripts/spread.sh
host=$BROWNOUT_SOURCE_DIR/tools/tests/outside/host
export HOME=$PWD
machines=()

# A server for this test alone, with keys made now. Its sessions start in ./remote.
start_sshd() {
  PATH=$PATH:/usr/sbin
  need ssh ssh-keygen sshd
  ((EUID != 0)) || mkdir -p /run/sshd
  mkdir remote
  ssh-keygen -q -t ed25519 -N '' -f host_key
  ssh-keygen -q -t ed25519 -N '' -f user_key
  cat >sshd_config <<EOF
ListenAddress 127.0.0.1
HostKey $PWD/host_key
AuthorizedKeysFile $PWD/user_key.pub
AuthenticationMethods publickey
PidFile $PWD/sshd.pid
StrictModes no
UsePAM no
DisableForwarding yes
SetEnv HOME=$PWD/remote
ForceCommand cd $PWD/remote && eval "\$SSH_ORIGINAL_COMMAND"
EOF
  local port server
  for port in $(shuf -i 20000-29999 -n 5); do
    "$(command -v sshd)" -D -f sshd_config -p "$port" -E "$PWD/sshd.log" &
    server=$!
    while kill -0 "$server" 2>/dev/null && [[ ! -s sshd.pid ]]; do sleep 0.05; done
    [[ ! -s sshd.pid ]] || break
  done
  [[ -s sshd.pid ]] || fail "sshd did not start: $(<sshd.log)"
  trap 'kill "$(<"$scratch/sshd.pid")"; wait; rm -rf "$scratch"' EXIT

  echo "[127.0.0.1]:$port $(<host_key.pub)" >known_hosts
  cat >ssh_config <<EOF
Host worker
  HostName 127.0.0.1
  Port $port
  BatchMode yes
  IdentitiesOnly yes
  IdentityAgent none
  IdentityFile $PWD/user_key
  UserKnownHostsFile $PWD/known_hosts
  KexAlgorithms curve25519-sha256
Host down
  ProxyCommand false
EOF
  machines=(--ssh "ssh -F $PWD/ssh_config" --sshlogin worker)
}

[[ ${1:-} != ssh ]] || start_sshd

# Stands for brownout on a machine that dies in shard 2, as many times as ./deaths has lines.
cat >unreliable <<EOF
#!/bin/sh
echo "\$*" | grep -o -- '--shard [0-9/]*' >>"$PWD/calls"
case "\$*" in *"--shard 2/"*)
  if [ -s "$PWD/deaths" ]; then sed -i 1d "$PWD/deaths"; kill -9 \$\$; fi
esac
exec "$(command -v brownout)" "\$@"
EOF
chmod +x unreliable

suite="the suite's \$(é) {}"
mkdir -p "$suite" plugins
cc -shared -fPIC -I "$BROWNOUT_BUILD_DIR/include" "$host/counter.c" -o "$suite/counter.so"
cc -shared -fPIC -I "$BROWNOUT_BUILD_DIR/include" "$host/counter.c" -o plugins/flawed.so -DFLAWED
cp "$host/boots.yaml" "$suite"
sed 's|\./counter|../plugins/flawed|' "$host/boots.yaml" >"$suite/flawed.yaml"
spread() {
  "$spread" "${machines[@]}" --brownout "$scratch/unreliable" "$@"
}
results() {
  jq -c '[.scenario, .verdict, .cuts, .violations, .failures]' stdout
}

# The merged result is that of one run. The dead shard is run again; those with violations are not.
expect_status 1 brownout run "$suite" --json --db whole.db --set workload.seed=7
whole=$(results)
echo >deaths
expect_status 1 spread --shards=3 --json --junit junit.xml --with plugins "$suite" -- --set workload.seed=7
expect_equal "$(results)" "$whole"
expect_equal "$(sort calls | cut -d ' ' -f 2 | paste -sd ' ')" "1/3 2/3 2/3 3/3"
[[ -s brownout.db ]]
expect_text junit.xml 'tests="2" failures="1"'

if [[ ${1:-} == ssh ]]; then
  expect_text sshd.log 'Accepted publickey'
  expect_equal "$(find remote -name 'brownout*')" ""

  # A machine that is down leaves its shards to the others, this one among them.
  printf '%s\n' down : >machines
  expect_status 1 spread --sshloginfile machines --shards 4 --json --with plugins "$suite" \
    -- --set workload.seed=7
  expect_equal "$(results)" "$whole"
  exit 0
fi

expect_status 0 spread --shards 1 --db pass.db "$PWD/$suite/boots.yaml" --with "$suite/counter.so"

seq 2 >deaths
expect_status 3 spread --shards 2 --tries 2 --db none.db --with plugins "$suite"
expect_text stderr 'shard 2/2 did not finish in 2 tries'

expect_status 2 spread --shards 1 --db none.db "$suite"
expect_text stderr flawed.so
expect_text stderr --with
expect_status 2 spread --shards 0 "$suite"
expect_status 2 spread missing.yaml
expect_status 2 spread --sshloginfile missing "$suite"
[[ ! -e none.db ]]
