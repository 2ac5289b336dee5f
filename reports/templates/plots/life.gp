%use plots/frame.gp
%for SELECT :years * scale AS end, :target * scale AS goal, max(:years, coalesce(:target, 0)) * scale * 1.12 AS span,
            iif(scale = 1, 'Years in service', 'Days in service') AS axis,
            'Worn out: ' || :life AS end_text, 'Target: ' || life_text(:target, :years) AS goal_text
     FROM (SELECT iif(max(:years, coalesce(:target, 0)) < 1, 365.25, 1) AS scale);
$life << END
0 0
{{end}} 100
END
set xlabel {{axis}}
set ylabel "Rated erases used"
set xrange [0:{{span}}]
set yrange [0:108]
eval tics("x", step({{span}}, 6), {{span}})
set ytics 0, 25 format "%.0f%%"
set key width -5
colour = blue
%if :end < :goal;
colour = red
%end
%if :goal IS NOT NULL;
set arrow from {{goal}}, 0 to {{goal}}, 108 nohead dashtype (5, 4) linewidth 1.3 linecolor rgb ink front
%end
plot $life with lines linewidth 2.5 linecolor rgb colour notitle, \
%if :goal IS NOT NULL;
     NaN with lines dashtype (5, 4) linewidth 1.3 linecolor rgb ink title {{goal_text}}, \
%end
     $life every ::1 with points pointtype 7 linecolor rgb colour title {{end_text}}
%end
