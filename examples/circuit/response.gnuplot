set terminal svg size 920,400 background 'white' font 'sans,13'
set output 'response.svg'
set multiplot layout 1,2
set grid lc rgb '#CCCCCC'
set xlabel 'frequency, MHz'
set ylabel 'gain, dB'
set style rectangle behind fc rgb '#E4E4E4' fs solid noborder
set object 1 rectangle from 0,-1 to 1,-200
set object 2 rectangle from 1.4,-50 to 5,10

draw = "plot 'before.txt' using ($1/1e6):2 with lines lw 2 lc rgb '#D55E00' title 'before', \
             'after.txt' using ($1/1e6):2 with lines lw 2 lc rgb '#0072B2' title 'after'"

set title 'Response (the mask forbids the grey)'
set xrange [0:5]
set yrange [-100:5]
eval draw

set title 'Pass band'
set key bottom left
set xrange [0:1.3]
set yrange [-2:0]
eval draw
unset multiplot
