%use plots/frame.gp
%# An image needs an even grid: each column takes the last moment recorded by its right-hand edge.
%for SELECT max(changes) AS span, count(DISTINCT changes) AS moments, count(DISTINCT first_page) AS bands,
            max(max(erases), 1) AS top
     FROM wear_history WHERE scenario_id = :scenario;
$heat << END
%table WITH RECURSIVE columns (x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM columns WHERE x < :moments)
       SELECT (x - 0.5) * :span / :moments,
              (row_number() OVER (PARTITION BY x ORDER BY first_page) - 0.5) * :pages / :bands - 0.5, erases
       FROM columns CROSS JOIN wear_history
       WHERE scenario_id = :scenario
         AND changes = (SELECT coalesce(max(changes), (SELECT min(changes) FROM wear_history WHERE scenario_id = :scenario))
                        FROM wear_history WHERE scenario_id = :scenario AND changes <= 1.0 * x * :span / :moments)
       ORDER BY x, first_page;
END
unset grid
unset key
unset rmargin
set border 15 linecolor rgb rule
set palette defined (0 "#f4f8fc", 1 "#a9cbe8", 2 "#1f6fb2", 3 "#0b2a4a") maxcolors 24
set xlabel "Changes"
set ylabel "Page"
set cblabel "Erases so far" textcolor rgb muted offset 0.8, 0
set xrange [0:{{span}}]
set yrange [-0.5:{{pages}} - 0.5]
set cbrange [0:{{top}}]
eval tics("x", whole({{span}}, 5), {{span}})
set ytics 0, 2 ** ceil(log(max({{pages}} / 8.0, 1)) / log(2) - 1e-9)
eval tics("cb", whole({{top}}, 5), {{top}})
set cbtics scale 0
set colorbox noborder
plot $heat using 1:2:3 with image
%end
