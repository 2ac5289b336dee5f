%use plots/frame.gp
%use plots/along.gp
%# A lane for each tear. Neighbouring bins that ended alike are joined into one box; a violation differs
%# in height and darkness as well as in colour.
%for SELECT (:operations + :width / 5) / (:width / 5) AS bin;
$cuts << END
%table WITH bins AS (SELECT lane, operation / :bin AS x, max(outcome NOT IN ('old', 'new')) AS bad
                     FROM recoveries JOIN lanes USING (phase, tear)
                     WHERE scenario_id = :scenario AND scenario = :scenario AND operation >= 0 GROUP BY lane, x)
       SELECT min(x) * :bin, min((max(x) + 1) * :bin, :operations + 1), lane, bad
       FROM (SELECT *, x - row_number() OVER (PARTITION BY lane, bad ORDER BY x) AS island FROM bins)
       GROUP BY lane, bad, island;
END
$erases << END
%table SELECT avg(operation) + 0.5 FROM operations WHERE scenario_id = :scenario AND kind = 'erase'
       GROUP BY operation / (2 * :bin);
END
%end
unset grid
set ytics ("erases" 0)
%for SELECT DISTINCT lane, lane_name FROM lanes WHERE scenario = :scenario AND mapped;
set ytics add ({{lane_name|tic}} {{lane}})
set arrow from graph 0, first {{lane}} to graph 1, first {{lane}} nohead linecolor rgb rule back
%end
set yrange [{{lane_count}} + 0.7:-0.6]
plot $cuts using 1:($4 > 0 ? NaN : $3):1:2:($3 - 0.2):($3 + 0.2) with boxxyerror linecolor rgb pale title "Survived", \
     $cuts using 1:($4 > 0 ? $3 : NaN):1:2:($3 - 0.42):($3 + 0.42) with boxxyerror linecolor rgb red title "Violation", \
%if EXISTS (SELECT 1 FROM operations WHERE scenario_id = :scenario AND kind = 'erase');
     $erases using 1:(0) with points pointtype 11 pointsize 0.8 linecolor rgb ink title "Erase", \
%end
     NaN with lines linecolor rgb rule title "Not cut"
