#!/usr/bin/env bash
# Runs the brownout commands of the jobs in docs/ci.md, as GitHub and GitLab would.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq xmllint
/usr/bin/python3 -c 'import yaml' || skip "Python's yaml module is not installed"

# block NAME: the manual's file of that name.
block() {
  sed -n "\|^<!-- test: file $1 -->\$|,/^\`\`\`\$/p" "$BROWNOUT_SOURCE_DIR/docs/ci.md" | sed '1,2d; $d'
}

# job NAME FILTER: runs the brownout commands that jq's FILTER picks from that file.
job() {
  block "$1" | /usr/bin/python3 -c 'import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)' |
    jq -r "$2" | grep '^brownout ' >job.sh
  bash -e job.sh
}

gitlab() {
  rm -rf ./shard-*.db brownout.db report
  for index in 1 2 3 4; do
    CI_NODE_INDEX=$index CI_NODE_TOTAL=4 expect_status 0 job .gitlab-ci.yml '.cuts.script[]'
  done
  expect_status "$1" job .gitlab-ci.yml '.verdict.script[]'
  expect_status 0 job .gitlab-ci.yml '.verdict.after_script[]'
  expect_text report/index.html '<html'
  expect_equal "$(xmllint --xpath 'concat(/*/@tests, " ", /*/@failures)' junit.xml)" "$2"
}

mkdir storage
block storage/settings.yaml >settings.yaml
mv settings.yaml storage
brownout run storage --db baseline.db

GITHUB_STEP_SUMMARY=summary.md job .github/workflows/storage.yml '.jobs[].steps[].run'
expect_text summary.md settings
expect_text report/index.html '<html'
gitlab 0 "1 0"

host=$BROWNOUT_SOURCE_DIR/tools/tests/outside/host
cc -shared -fPIC -I "$BROWNOUT_BUILD_DIR/include" -DFLAWED "$host/counter.c" -o storage/counter.so
cp "$host/boots.yaml" storage
gitlab 1 "2 1"
expect_text junit.xml 'brownout replay'
