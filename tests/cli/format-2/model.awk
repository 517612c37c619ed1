BEGIN {
  OFMT = "%.17g"
  print "t y" > "curve.txt"
  for (t = 0; t < 4; ++t) print t, a + b * t > "curve.txt"
  print a + 0 > "pair.txt"
  print b + 0 > "pair.txt"
  print "slope", b + 0
  print 0, a + b + c > "sum.txt"
}
