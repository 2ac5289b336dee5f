%use plots/frame.gp
%use plots/along.gp
%for SELECT (:operations + :width / 5) / (:width / 5) AS bin,
            max(:recovery_read_bytes, :mount_read_bytes, 1) AS top;
$recovery << END
%table SELECT operation / :bin * :bin + :bin / 2.0, max(worst_read_bytes), max(worst_erases)
       FROM recoveries WHERE scenario_id = :scenario AND operation >= 0 GROUP BY operation / :bin;
END
%if :fit <> 'wide';
set key maxrows 2
%end
set ylabel "Bytes read to mount"
set yrange [0:{{top}} * 1.12]
eval tics("y", whole({{top}}, 4), {{top}})
plot $recovery using 1:2 with lines linewidth 1.8 linecolor rgb blue title "Worst cut", \
%if EXISTS (SELECT 1 FROM recoveries WHERE scenario_id = :scenario AND operation >= 0 AND worst_erases);
     $recovery using 1:($3 > 0 ? $2 : NaN) with points pointtype 11 pointsize 0.7 linecolor rgb ink title "Also erased", \
%end
     {{mount_read_bytes}} with lines dashtype (5, 4) linewidth 1.3 linecolor rgb ink title "Clean mount"
%end
