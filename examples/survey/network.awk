# Chlorine in a small water network over two days. It decays in the water and at the walls of the pipes, and the
# water stays longest at night, when little is drawn. The rates are read from rates.txt.
BEGIN {
  while ((getline <"rates.txt") > 0) rate[$1] = $3

  # Each site is fed by one pipe: from where, its diameter in metres, and the hours in it at the mean flow.
  sites = split("works school harbour farm", site)
  split("0 1 2 2", upstream)
  split("0.5 0.3 0.15 0.1", diameter)
  split("2 7 5 11", hours)

  print "site,time,chlorine" >"chlorine.csv"
  for (s = 1; s <= sites; ++s)
    for (half = 0; half < 96; ++half)
      printf "%s,2025-06-%02dT%02d:%02d,%g\n", site[s], 2 + int(half / 48), int(half / 2) % 24, 30 * (half % 2),
        chlorine(s, half / 2) >"chlorine.csv"
}

# The water that has been drawn by the hour t, in hours of the mean flow.
function drawn(t) { return t - 2.5 * sin((t - 3) * 3.141592653589793 / 12) }

function chlorine(s, t,    entered, k) {
  if (s == 0) return rate["dose"]
  for (entered = t; k++ < 80;) entered -= 0.6 * (drawn(entered) - drawn(t) + hours[s])
  return chlorine(upstream[s], entered) * exp(-(rate["bulk"] + 4 * rate["wall"] / diameter[s]) * (t - entered) / 24)
}
