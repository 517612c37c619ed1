{ sum += $1 }
END { printf "0 %.17g\n", sum * sum + (b > 5 ? b - 5 : 5 - b) }
