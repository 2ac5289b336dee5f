%use plots/frame.gp
%# Six series to a plot, each with its own marker as well as its own colour (Okabe and Ito's).
array colours[6] = ["#0072b2", "#d55e00", "#009e73", "#1c2530", "#cc79a7", "#b97800"]
array markers[6] = [7, 5, 9, 13, 11, 15]
%for SELECT series_id, line FROM smallest WHERE matrix = :matrix AND line / 6 = :sheet;
$series{{line}} << END
%table SELECT pages, years, scenario IS (SELECT best FROM smallest WHERE matrix = :matrix AND series_id = :series_id)
       FROM cells WHERE matrix = :matrix AND series_id = :series_id AND years > 0 ORDER BY pages;
END
%end
%for SELECT min(pages) AS fewest, max(pages) AS most, count(DISTINCT pages) AS sizes,
            min(min(years), coalesce(min(target), 1e99)) AS low, max(max(years), coalesce(max(target), 0)) AS high,
            iif(min(target) = max(target), max(target), NULL) AS goal, 'Target: ' || life_text(max(target)) AS goal_text,
            'Years of life' || iif(:plots <> 'inline' AND max(life_mark) <> '',
                                   ', by a second-hand rating', max(life_mark)) AS axis
     FROM cells WHERE matrix = :matrix AND years > 0;
set xlabel "Pages"
set ylabel {{axis}}
%if :most > 16 * :fewest OR :high > 100 * :low;
set logscale xy
set xrange [{{fewest}} / 1.1:{{most}} * 1.1]
set yrange [{{low}} / 1.3:{{high}} * 1.3]
set ytics ()
set for [e = -6:9] for [m in {{high}} / {{low}} > 1000 ? "1" : "1 2 5"] ytics add (sprintf("%.10g", m * 10.0 ** e) m * 10.0 ** e)
%else
set xrange [{{fewest}} - 0.5:{{most}} + 0.5]
set yrange [0:{{high}} * 1.08]
eval tics("y", step({{high}}, 6), {{high}})
%end
set xtics ()
%for SELECT pages FROM (SELECT pages, row_number() OVER (ORDER BY pages) - 1 AS n
                        FROM cells WHERE matrix = :matrix AND years > 0 GROUP BY pages)
     WHERE n % (1 + :sizes * 36 / :width) = 0;
set xtics add ("{{pages}}" {{pages}})
%end
%if :fit = 'wide';
unset rmargin
set key outside right top vertical maxrows auto spacing 1.3 samplen 2.5
%else
set key horizontal maxrows auto
%end
plot \
%for SELECT line, line % 6 + 1 AS style,
            iif(length(series) > 36, substr(series, 1, 17) || '…' || substr(series, -18), series) AS short
     FROM smallest WHERE matrix = :matrix AND line / 6 = :sheet ORDER BY line;
     $series{{line}} using 1:2 with linespoints linewidth 1.8 pointtype markers[{{style}}] pointsize 0.9 linecolor rgb colours[{{style}}] title {{short}}, \
     $series{{line}} using 1:($3 > 0 ? $2 : NaN) with points pointtype 6 pointsize 2.1 linewidth 1.2 linecolor rgb ink notitle, \
%end
%if :goal IS NOT NULL;
     {{goal}} with lines dashtype (5, 4) linewidth 1.3 linecolor rgb ink title {{goal_text}}, \
%end
%if EXISTS (SELECT best FROM smallest WHERE matrix = :matrix AND line / 6 = :sheet AND best IS NOT NULL);
     NaN with points pointtype 6 pointsize 1.6 linewidth 1.2 linecolor rgb ink title "Smallest that meets it", \
%end
     NaN notitle
%end
