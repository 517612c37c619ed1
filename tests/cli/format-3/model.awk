BEGIN {
  print "site;time;level"
  for (hour = 0; hour < 10; ++hour) {
    level = base + rise * hour
    row = sprintf("weir;2025-03-01T%02d:00;%.12f\nford;2025-03-01T%02d:00;%.12f", hour, level + gates, hour, level * share + width)
    gsub(/\./, ",", row)
    print row
  }
}
