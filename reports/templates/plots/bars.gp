%use plots/frame.gp
%# The name stands above its bar, where it has the whole width.
$bars << END
%table SELECT row_number() OVER (ORDER BY amount * :sense DESC, scenario) AS y, amount, coalesce(amount < goal, 0)
       FROM bars WHERE matrix = :matrix AND plot = :plot AND amount IS NOT NULL ORDER BY y LIMIT :shown_bars;
END
%for SELECT row_number() OVER (ORDER BY amount * :sense DESC, scenario) AS y,
            max(amount, coalesce(goal, 0)) AS reach,
            amount_text || iif(amount < goal, ' ✕', '') AS text,
            iif(length(rival) > 56, substr(rival, 1, 27) || '…' || substr(rival, -28), rival) AS short
     FROM bars WHERE matrix = :matrix AND plot = :plot AND amount IS NOT NULL ORDER BY y LIMIT :shown_bars;
set label {{short}} at 0, {{y}} - 0.36 textcolor rgb ink front
set label {{text}} at {{reach}}, {{y}} + 0.1 offset 0.6, 0 textcolor rgb muted front
%end
unset border
unset tics
unset grid
unset key
set margins 1, 13, 0.3, -1
set yrange [{{shown_bars}} + 0.5:0.3]
%for SELECT max(max(amount), coalesce(max(goal), 0), 1e-9) AS top, iif(min(goal) = max(goal), max(goal), NULL) AS goal,
            'Target: ' || life_text(max(goal)) AS goal_text
     FROM (SELECT * FROM bars WHERE matrix = :matrix AND plot = :plot AND amount IS NOT NULL
           ORDER BY amount * :sense DESC, scenario LIMIT :shown_bars);
set xrange [0:{{top}}]
%if :goal IS NOT NULL;
set bmargin 1.4
set label {{goal_text}} at {{goal}}, graph 0 offset -0.5, -0.5 textcolor rgb muted
set for [y = 1:{{shown_bars}}] arrow from {{goal}}, y - 0.14 to {{goal}}, y + 0.4 nohead linewidth 1.5 linecolor rgb ink front
%end
%end
plot $bars using 2:1:(0):2:($1 - 0.08):($1 + 0.3):($3 > 0 ? 0xb3350b : 0x1f6fb2) with boxxyerror linecolor rgb variable
