%use plots/frame.gp
%# A logarithmic axis has no place for zero, so a mark for no flash time at all is left out.
$latency << END
%table SELECT row_number() OVER (ORDER BY verb), nullif(median_ms, 0), nullif(p99_ms, 0), worst_ms,
              coalesce(nullif(median_ms, 0), nullif(p99_ms, 0), worst_ms)
       FROM latency WHERE scenario_id = :scenario AND basis = :basis AND worst_ms > 0 ORDER BY verb;
END
set ytics ()
%for SELECT row_number() OVER (ORDER BY verb) AS y, verb
     FROM latency WHERE scenario_id = :scenario AND basis = :basis AND worst_ms > 0;
set ytics add ({{verb|tic}} {{y}})
%end
%for SELECT min(coalesce(nullif(median_ms, 0), nullif(p99_ms, 0), worst_ms)) AS low, max(worst_ms) AS high
     FROM latency WHERE scenario_id = :scenario AND basis = :basis AND worst_ms > 0;
set xrange [decade({{low}} / 1.2):10 * decade({{high}} * 1.1)]
%end
set logscale x
set xtics ("1 µs" 1e-3, "10 µs" 1e-2, "100 µs" 0.1, "1 ms" 1, "10 ms" 10, "100 ms" 100, "1 s" 1e3, \
           "10 s" 1e4, "100 s" 1e5)
set grid xtics noytics
set xlabel "Flash time of one call"
set yrange [{{verbs}} + 0.6:0.4]
plot $latency using 5:1:($4 - $5):(0) with vectors nohead linewidth 3 linecolor rgb pale notitle, \
     $latency using 2:1 with points pointtype 7 linecolor rgb blue title "Median", \
     $latency using 3:1 with points pointtype 4 pointsize 1.4 linewidth 1.3 linecolor rgb amber title "99th", \
     $latency using 4:1 with points pointtype 13 linecolor rgb ink title "Worst"
