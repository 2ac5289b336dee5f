#!/bin/bash
# brownout init: what it writes works as printed, and it never replaces a file.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need cc

expect_status 0 brownout init
expect_status 0 brownout run . --set cuts.sample=2000

echo 'name: mine' >starter.yaml
expect_status 2 brownout init
expect_text stderr 'starter.yaml is already there'
expect_equal "$(cat starter.yaml)" 'name: mine'

# The three adapters share one folder, and their copies of the store.
for model in map queue steps; do
  expect_status 0 brownout init --adapter "$model" "my störe"
  build=$(grep '^  cc ' stdout)
  expect_text "my störe/my_$model.yaml" "$build"
  (cd "my störe" && bash -c "$build -Wall -Wextra -Werror")
done
expect_status 0 brownout run "my störe" --json
expect_equal "$(grep -c '"verdict": *"pass"' stdout)" 3

# One file in the way stops them all.
mkdir edited
echo '/* mine */' >edited/kv.c
expect_status 2 brownout init --adapter map edited
expect_equal "$(ls edited) $(cat edited/kv.c)" 'kv.c /* mine */'

ln -s nowhere edited/starter.yaml
expect_status 2 brownout init edited
expect_status 2 brownout init starter.yaml
expect_status 2 brownout init --adapter stack
