%# Opens every plot. In scope: `width`, `height`, `title`, and `heading` for a plot saved as a file.
reset
set encoding utf8
%for SELECT iif(:plots = 'inline', :height, :height + 36) AS tall;
%if :plots = 'png';
set terminal pngcairo size 2*{{width}},2*{{tall}} noenhanced font "Arial,9.75" fontscale 2 linewidth 2 pointscale 2 background "white"
%else
set terminal svg size {{width}},{{tall}} dynamic noenhanced font "Arial,13" background "white"
%end
%end
ink = "#1c2530"; muted = "#566271"; rule = "#dde2e8"
blue = "#1f6fb2"; pale = "#a9cbe8"; red = "#b3350b"; amber = "#b97800"
%if :plots <> 'inline';
%for SELECT iif(length(:heading) > :width / 8, substr(:heading, 1, :width / 8 - 1) || '…', :heading) AS short;
set title {{short}} textcolor rgb ink
%end
%end
set border 1 linecolor rgb muted
set tics nomirror out scale 0.5 textcolor rgb muted
set ytics scale 0
set grid ytics linetype 1 linecolor rgb rule linewidth 0.8
set xtics offset 0, 0.25
set xlabel textcolor rgb muted offset 0, 0.7
set ylabel textcolor rgb muted offset 0.4, 0
set key above left vertical maxrows 1 Left reverse samplen 1.5 width -1 textcolor rgb ink
set style fill solid noborder
set rmargin 3
max(a, b) = a > b ? a : b
%# A round step that gives about n tics up to `top`; whole() never steps by less than 1.
decade(x) = 10.0 ** floor(log10(x))
nice(x) = decade(x) * (x / decade(x) <= 1 ? 1 : x / decade(x) <= 2 ? 2 : x / decade(x) <= 5 ? 5 : 10)
step(top, n) = nice(1.0 * max(top, 1e-9) / n)
whole(top, n) = max(1, step(top, n))
%# The command that puts a tic at every step, with 1500000 as 1.5M where plain digits would crowd.
short(x, top) = x >= 1e6 ? sprintf("%gM", x / 1e6) : x >= 1e3 && top >= 2e4 ? sprintf("%gk", x / 1e3) : sprintf("%g", x)
tics(axis, by, top) = sprintf("set %stics ('0' 0); set for [i = 1:15] %stics add (short(i * %e, %e) i * %e)", \
                              axis, axis, by, top, by)
