%# The axis that the cut map and the recovery plot share, so that they line up.
set lmargin 11
set xlabel "Flash operation of the workload"
set xrange [0:{{operations}} + 1]
eval tics("x", whole({{operations}} + 1, {{width}} / 90.0), {{operations}})
