%use plots/frame.gp
%# Past 128 pages, a bar stands for a band of neighbours and shows its most and least worn.
%for SELECT (:pages + 127) / 128 AS band, max(:worst_page_erases, 1) AS top, 1.0 * :erases / :pages AS mean;
$wear << END
%table SELECT avg(page), max(erases), min(erases), count(*) * iif(:pages > 48, 1, 0.76)
       FROM pages WHERE scenario_id = :scenario GROUP BY page / :band;
END
set xlabel "Page"
set ylabel "Erases"
set xrange [-0.6:{{pages}} - 0.4]
set yrange [0:{{top}} * 1.08]
set xtics 0, {{pages}} <= 16 ? 1 : 2 ** ceil(log({{pages}} / 8.0) / log(2) - 1e-9)
eval tics("y", whole({{top}}, 5), {{top}})
%if :band = 1;
plot $wear using 1:2:4 with boxes linecolor rgb blue title "Erases", \
%else
plot $wear using 1:2:4 with boxes linecolor rgb pale title "Most of {{band}}", \
     $wear using 1:3:4 with boxes linecolor rgb blue title "Least", \
%end
     {{mean}} with lines dashtype (5, 4) linewidth 1.3 linecolor rgb ink title "Mean"
%end
