#!/usr/bin/env bash
# Usage: man.sh BROWNOUT OUTPUT
# Writes the man page. The commands' part comes from their --help, so the two cannot disagree.
set -euo pipefail

brownout=$1

# Turns a command's --help into a subsection.
subsection() {
  printf '.SS %s\n' "$1"
  "$brownout" "$1" --help | sed -E '
    s/\\/\\e/g
    s/-/\\-/g
    s/\x27/\\(aq/g
    s/^Usage: (brownout [a-z]+)(.*)/\\fB\1\\fR\2/; t done
    /^Options:$/d
    s/^$/.PP/
    :done
    s/^  (\\-([^ ]| [^ ])*) */.TP\n\\fB\1\\fR\n/
    s/\n$//
    s/^ +(.*)/\\\&\1/
    s/\n\./\n\\\&./
    /^\.(PP$|TP\n)/!s/^\./\\\&./' | sed '/^\.PP$/ { N; s/^\.PP\n\.TP$/.TP/ }'
}

{
  cat <<EOF
.TH BROWNOUT 1 "" "$("$brownout" --version)" "User Commands"
.nh
.ad l
EOF
  cat <<'EOF'
.SH NAME
brownout \- test flash storage against power cuts, and project its life
.SH SYNOPSIS
.B brownout
.I command
.RI [ argument ]...
.br
.B brownout help
.RI [ command ]
.br
.B brownout \-\-version
.SH DESCRIPTION
A scenario, in YAML, names a flash chip, a store and a workload.
.B brownout
runs the workload on a simulated chip, cuts the power at every byte that is programmed or erased,
and checks that the store recovers with its data.
It saves verdicts and wear in an SQLite database, from which it writes reports.
.PP
Results go to standard output; progress and errors go to standard error.
.SH COMMANDS
EOF
  for name in $("$brownout" --help | sed -nE 's/^  ([a-z]+) .*/\1/p'); do
    subsection "$name"
  done
  cat <<'EOF'
.SH EXIT STATUS
.TP
.B 0
All passed.
.TP
.B 1
A violation or a missed expectation.
.TP
.B 2
Bad usage or input.
.TP
.B 3
The tool itself failed.
.SH FILES
.TP
.I brownout.db
The default database, in the current folder.
.TP
.I share/brownout/
Example scenarios and their JSON Schema, under the installation's prefix.
.TP
.I share/doc/brownout/
The manual.
.SH EXAMPLES
.EX
brownout init && brownout run . && brownout report \-\-out report
.EE
.SH SEE ALSO
.BR "brownout\-spread \-\-help" ,
.BR sqlite3 (1)
EOF
} >"$2.new"
mv "$2.new" "$2"
