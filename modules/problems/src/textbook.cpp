// Each lists its objective, then its inequalities as "at most 0", then its equalities.
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <limits>

#include "ldgbm/problems/models.hpp"

namespace ldgbm::problems {
namespace textbook {

using boost::math::double_constants::pi;
using boost::math::double_constants::root_two;
using std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt;

constexpr double none = std::numeric_limits<double>::infinity();

double sq(double number) { return number * number; }
double banana(Point x) { return 100 * sq(x[1] - sq(x[0])) + sq(1 - x[0]); }

class Collection {
 public:
  /// A single bound stands for that of every variable.
  void add(std::string name, double optimum, std::size_t equalities, const Numbers& start,
           Numbers (*outputs)(Point), Numbers lower = {}, Numbers upper = {}) {
    for (Numbers* bounds : {&lower, &upper})
      if (bounds->size() == 1) bounds->resize(start.size(), double{bounds->front()});
    const Outputs shape{.inequalities = outputs(start).size() - 1 - equalities, .equalities = equalities};
    models_.push_back({std::move(name), shape, outputs, start, optimum, lower, upper});
  }
  [[nodiscard]] const std::vector<Model>& models() const { return models_; }

 private:
  std::vector<Model> models_;
};

void add_with_equalities(Collection& set) {
  set.add("hs6", 0, 1, {-1.2, 1}, [](Point x) { return Numbers{sq(1 - x[0]), 10 * (x[1] - sq(x[0]))}; });
  set.add("hs7", -sqrt(3.0), 1, {2, 2}, [](Point x) {
    return Numbers{log(1 + sq(x[0])) - x[1], sq(1 + sq(x[0])) + sq(x[1]) - 4};
  });
  set.add("hs8", -1, 2, {2, 1}, [](Point x) {
    return Numbers{-1, sq(x[0]) + sq(x[1]) - 25, x[0] * x[1] - 9};
  });
  set.add("hs9", -0.5, 1, {0, 0}, [](Point x) {
    return Numbers{sin(pi * x[0] / 12) * cos(pi * x[1] / 16), 4 * x[0] - 3 * x[1]};
  });
  set.add("hs26", 0, 1, {-2.6, 2, 2}, [](Point x) {
    return Numbers{sq(x[0] - x[1]) + pow(x[1] - x[2], 4), (1 + sq(x[1])) * x[0] + pow(x[2], 4) - 3};
  });
  set.add("hs27", 0.04, 1, {2, 2, 2}, [](Point x) {
    return Numbers{0.01 * sq(x[0] - 1) + sq(x[1] - sq(x[0])), x[0] + sq(x[2]) + 1};
  });
  set.add("hs28", 0, 1, {-4, 1, 1}, [](Point x) {
    return Numbers{sq(x[0] + x[1]) + sq(x[1] + x[2]), x[0] + 2 * x[1] + 3 * x[2] - 1};
  });
  set.add("hs39", -1, 2, {2, 2, 2, 2}, [](Point x) {
    return Numbers{-x[0], x[1] - pow(x[0], 3) - sq(x[2]), sq(x[0]) - x[1] - sq(x[3])};
  });
  set.add("hs40", -0.25, 3, {0.8, 0.8, 0.8, 0.8}, [](Point x) {
    return Numbers{-x[0] * x[1] * x[2] * x[3], pow(x[0], 3) + sq(x[1]) - 1, sq(x[0]) * x[3] - x[2],
                   sq(x[3]) - x[1]};
  });
  set.add("hs42", 28 - 10 * root_two, 2, {1, 1, 1, 1}, [](Point x) {
    return Numbers{sq(x[0] - 1) + sq(x[1] - 2) + sq(x[2] - 3) + sq(x[3] - 4), x[0] - 2,
                   sq(x[2]) + sq(x[3]) - 2};
  });
  set.add("hs46", 0, 2, {root_two / 2, 1.75, 0.5, 2, 2}, [](Point x) {
    return Numbers{sq(x[0] - x[1]) + sq(x[2] - 1) + pow(x[3] - 1, 4) + pow(x[4] - 1, 6),
                   sq(x[0]) * x[3] + sin(x[3] - x[4]) - 1, x[1] + pow(x[2], 4) * sq(x[3]) - 2};
  });
  set.add("hs48", 0, 2, {3, 5, -3, 2, -2}, [](Point x) {
    return Numbers{sq(x[0] - 1) + sq(x[1] - x[2]) + sq(x[3] - x[4]), x[0] + x[1] + x[2] + x[3] + x[4] - 5,
                   x[2] - 2 * (x[3] + x[4]) + 3};
  });
  set.add("hs50", 0, 3, {35, -31, 11, 5, -5}, [](Point x) {
    return Numbers{sq(x[0] - x[1]) + sq(x[1] - x[2]) + pow(x[2] - x[3], 4) + sq(x[3] - x[4]),
                   x[0] + 2 * x[1] + 3 * x[2] - 6, x[1] + 2 * x[2] + 3 * x[3] - 6,
                   x[2] + 2 * x[3] + 3 * x[4] - 6};
  });
  set.add("hs52", 1859.0 / 349, 3, {2, 2, 2, 2, 2}, [](Point x) {
    return Numbers{sq(4 * x[0] - x[1]) + sq(x[1] + x[2] - 2) + sq(x[3] - 1) + sq(x[4] - 1), x[0] + 3 * x[1],
                   x[2] + x[3] - 2 * x[4], x[1] - x[4]};
  });
  set.add("hs60", 0.0325682003, 1, {2, 2, 2},
          [](Point x) {
            return Numbers{sq(x[0] - 1) + sq(x[0] - x[1]) + pow(x[1] - x[2], 4),
                           x[0] * (1 + sq(x[1])) + pow(x[2], 4) - 4 - 3 * root_two};
          },
          {-10}, {10});
  set.add("hs61", -143.6461422, 2, {0, 0, 0}, [](Point x) {
    return Numbers{4 * sq(x[0]) + 2 * sq(x[1]) + 2 * sq(x[2]) - 33 * x[0] + 16 * x[1] - 24 * x[2],
                   3 * x[0] - 2 * sq(x[1]) - 7, 4 * x[0] - sq(x[2]) - 11};
  });
  set.add("hs62", -26272.51448, 1, {0.7, 0.2, 0.1},
          [](Point x) {
            return Numbers{
                -32.174 * (255 * log((x[0] + x[1] + x[2] + 0.03) / (0.09 * x[0] + x[1] + x[2] + 0.03)) +
                           280 * log((x[1] + x[2] + 0.03) / (0.07 * x[1] + x[2] + 0.03)) +
                           290 * log((x[2] + 0.03) / (0.13 * x[2] + 0.03))),
                x[0] + x[1] + x[2] - 1};
          },
          {0}, {1});
  set.add("hs63", 961.7151721, 2, {2, 2, 2},
          [](Point x) {
            return Numbers{1000 - sq(x[0]) - 2 * sq(x[1]) - sq(x[2]) - x[0] * (x[1] + x[2]),
                           8 * x[0] + 14 * x[1] + 7 * x[2] - 56, sq(x[0]) + sq(x[1]) + sq(x[2]) - 25};
          },
          {0});
  set.add("hs77", 0.24150513, 2, {2, 2, 2, 2, 2}, [](Point x) {
    return Numbers{sq(x[0] - 1) + sq(x[0] - x[1]) + sq(x[2] - 1) + pow(x[3] - 1, 4) + pow(x[4] - 1, 6),
                   sq(x[0]) * x[3] + sin(x[3] - x[4]) - 2 * root_two,
                   x[1] + pow(x[2], 4) * sq(x[3]) - 8 - root_two};
  });
  set.add("hs78", -2.91970041, 3, {-2, 1.5, 2, -1, -1}, [](Point x) {
    return Numbers{x[0] * x[1] * x[2] * x[3] * x[4],
                   sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) + sq(x[4]) - 10, x[1] * x[2] - 5 * x[3] * x[4],
                   pow(x[0], 3) + pow(x[1], 3) + 1};
  });
  set.add("hs79", 0.0787768209, 3, {2, 2, 2, 2, 2}, [](Point x) {
    return Numbers{
        sq(x[0] - 1) + sq(x[0] - x[1]) + sq(x[1] - x[2]) + pow(x[2] - x[3], 4) + pow(x[3] - x[4], 4),
        x[0] + sq(x[1]) + pow(x[2], 3) - 2 - 3 * root_two, x[1] - sq(x[2]) + x[3] + 2 - 2 * root_two,
        x[0] * x[4] - 2};
  });
}

void add_with_inequalities(Collection& set) {
  set.add("hs10", -1, 0, {-10, 10}, [](Point x) {
    return Numbers{x[0] - x[1], 3 * sq(x[0]) - 2 * x[0] * x[1] + sq(x[1]) - 1};
  });
  set.add("hs11", -8.498464223, 0, {4.9, 0.1}, [](Point x) {
    return Numbers{sq(x[0] - 5) + sq(x[1]) - 25, sq(x[0]) - x[1]};
  });
  set.add("hs12", -30, 0, {0, 0}, [](Point x) {
    return Numbers{0.5 * sq(x[0]) + sq(x[1]) - x[0] * x[1] - 7 * (x[0] + x[1]), 4 * sq(x[0]) + sq(x[1]) - 25};
  });
  set.add("hs15", 306.5, 0, {-2, 1},
          [](Point x) {
            return Numbers{banana(x), 1 - x[0] * x[1], -x[0] - sq(x[1])};
          },
          {}, {0.5, none});
  set.add("hs18", 5, 0, {2, 2},
          [](Point x) {
            return Numbers{0.01 * sq(x[0]) + sq(x[1]), 25 - x[0] * x[1], 25 - sq(x[0]) - sq(x[1])};
          },
          {2, 0}, {50});
  set.add("hs19", -6961.81388, 0, {20.1, 5.84},
          [](Point x) {
            return Numbers{pow(x[0] - 10, 3) + pow(x[1] - 20, 3), 100 - sq(x[0] - 5) - sq(x[1] - 5),
                           sq(x[1] - 5) + sq(x[0] - 6) - 82.81};
          },
          {13, 0}, {100});
  set.add("hs22", 1, 0, {2, 2}, [](Point x) {
    return Numbers{sq(x[0] - 2) + sq(x[1] - 1), x[0] + x[1] - 2, sq(x[0]) - x[1]};
  });
  set.add("hs23", 2, 0, {3, 1},
          [](Point x) {
            return Numbers{sq(x[0]) + sq(x[1]),         1 - x[0] - x[1], 1 - sq(x[0]) - sq(x[1]),
                           9 - 9 * sq(x[0]) - sq(x[1]), x[1] - sq(x[0]), x[0] - sq(x[1])};
          },
          {-50}, {50});
  set.add("hs24", -1, 0, {1, 0.5},
          [](Point x) {
            return Numbers{(sq(x[0] - 3) - 9) * pow(x[1], 3) / sqrt(2187.0), x[1] - x[0] / sqrt(3.0),
                           -x[0] - sqrt(3.0) * x[1], x[0] + sqrt(3.0) * x[1] - 6};
          },
          {0});
  set.add("hs29", -16 * root_two, 0, {1, 1, 1}, [](Point x) {
    return Numbers{-x[0] * x[1] * x[2], sq(x[0]) + 2 * sq(x[1]) + 4 * sq(x[2]) - 48};
  });
  set.add("hs31", 6, 0, {1, 1, 1},
          [](Point x) {
            return Numbers{9 * sq(x[0]) + sq(x[1]) + 9 * sq(x[2]), 1 - x[0] * x[1]};
          },
          {-10, 1, -10}, {10, 10, 1});
  set.add("hs33", root_two - 6, 0, {0, 0, 3},
          [](Point x) {
            return Numbers{(x[0] - 1) * (x[0] - 2) * (x[0] - 3) + x[2], sq(x[0]) + sq(x[1]) - sq(x[2]),
                           4 - sq(x[0]) - sq(x[1]) - sq(x[2])};
          },
          {0}, {none, none, 5});
  set.add("hs34", -log(log(10.0)), 0, {0, 1.05, 2.9},
          [](Point x) {
            return Numbers{-x[0], exp(x[0]) - x[1], exp(x[1]) - x[2]};
          },
          {0}, {100, 100, 10});
  set.add("hs35", 1.0 / 9, 0, {0.5, 0.5, 0.5},
          [](Point x) {
            return Numbers{9 - 8 * x[0] - 6 * x[1] - 4 * x[2] + 2 * sq(x[0]) + 2 * sq(x[1]) + sq(x[2]) +
                               2 * x[0] * (x[1] + x[2]),
                           x[0] + x[1] + 2 * x[2] - 3};
          },
          {0});
  set.add("hs37", -3456, 0, {10, 10, 10},
          [](Point x) {
            return Numbers{-x[0] * x[1] * x[2], x[0] + 2 * (x[1] + x[2]) - 72, -x[0] - 2 * (x[1] + x[2])};
          },
          {0}, {42});
  set.add("hs43", -44, 0, {0, 0, 0, 0}, [](Point x) {
    const double all = sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]);
    return Numbers{all + sq(x[2]) - 5 * (x[0] + x[1]) - 21 * x[2] + 7 * x[3],
                   all + x[0] - x[1] + x[2] - x[3] - 8, all + sq(x[1]) + sq(x[3]) - x[0] - x[3] - 10,
                   all + sq(x[0]) - sq(x[3]) + 2 * x[0] - x[1] - x[3] - 5};
  });
  set.add("hs64", 6299.842428, 0, {1, 1, 1},
          [](Point x) {
            return Numbers{5 * x[0] + 50000 / x[0] + 20 * x[1] + 72000 / x[1] + 10 * x[2] + 144000 / x[2],
                           4 / x[0] + 32 / x[1] + 120 / x[2] - 1};
          },
          {1e-5});
  set.add("hs65", 0.9535288567, 0, {-4.5, 4.5, 0},
          [](Point x) {
            return Numbers{sq(x[0] - x[1]) + sq(x[0] + x[1] - 10) / 9 + sq(x[2] - 5),
                           sq(x[0]) + sq(x[1]) + sq(x[2]) - 48};
          },
          {-4.5, -4.5, -5}, {4.5, 4.5, 5});
  set.add("hs66", 0.5181632741, 0, {0, 1.05, 2.9},
          [](Point x) {
            return Numbers{0.2 * x[2] - 0.8 * x[0], exp(x[0]) - x[1], exp(x[1]) - x[2]};
          },
          {0}, {100, 100, 10});
  set.add("hs72", 727.67936, 0, {1, 1, 1, 1},
          [](Point x) {
            return Numbers{1 + x[0] + x[1] + x[2] + x[3],
                           4 / x[0] + 2.25 / x[1] + 1 / x[2] + 0.25 / x[3] - 0.0401,
                           0.16 / x[0] + 0.36 / x[1] + 0.64 / x[2] + 0.64 / x[3] - 0.010085};
          },
          {0.001}, {4e5, 3e5, 2e5, 1e5});
  set.add("hs76", -103.0 / 22, 0, {0.5, 0.5, 0.5, 0.5},
          [](Point x) {
            return Numbers{sq(x[0]) + 0.5 * sq(x[1]) + sq(x[2]) + 0.5 * sq(x[3]) - x[0] * x[2] + x[2] * x[3] -
                               x[0] - 3 * x[1] + x[2] - x[3],
                           x[0] + 2 * x[1] + x[2] + x[3] - 5, 3 * x[0] + x[1] + 2 * x[2] - x[3] - 4,
                           1.5 - x[1] - 4 * x[2]};
          },
          {0});
  set.add("hs83", -30665.53867, 0, {78, 33, 27, 27, 27},
          [](Point x) {
            const double u =
                85.334407 + 0.0056858 * x[1] * x[4] + 0.0006262 * x[0] * x[3] - 0.0022053 * x[2] * x[4];
            const double v =
                80.51249 + 0.0071317 * x[1] * x[4] + 0.0029955 * x[0] * x[1] + 0.0021813 * sq(x[2]);
            const double w =
                9.300961 + 0.0047026 * x[2] * x[4] + 0.0012547 * x[0] * x[2] + 0.0019085 * x[2] * x[3];
            return Numbers{5.3578547 * sq(x[2]) + 0.8356891 * x[0] * x[4] + 37.293239 * x[0] - 40792.141,
                           -u,
                           u - 92,
                           90 - v,
                           v - 110,
                           20 - w,
                           w - 25};
          },
          {78, 33, 27, 27, 27}, {102, 45, 45, 45, 45});
  set.add("hs100", 680.6300573, 0, {1, 2, 0, 4, 0, 1, 1}, [](Point x) {
    return Numbers{sq(x[0] - 10) + 5 * sq(x[1] - 12) + pow(x[2], 4) + 3 * sq(x[3] - 11) + 10 * pow(x[4], 6) +
                       7 * sq(x[5]) + pow(x[6], 4) - 4 * x[5] * x[6] - 10 * x[5] - 8 * x[6],
                   2 * sq(x[0]) + 3 * pow(x[1], 4) + x[2] + 4 * sq(x[3]) + 5 * x[4] - 127,
                   7 * x[0] + 3 * x[1] + 10 * sq(x[2]) + x[3] - x[4] - 282,
                   23 * x[0] + sq(x[1]) + 6 * sq(x[5]) - 8 * x[6] - 196,
                   4 * sq(x[0]) + sq(x[1]) - 3 * x[0] * x[1] + 2 * sq(x[2]) + 5 * x[5] - 11 * x[6]};
  });
  set.add("hs104", 3.9511634396, 0, {6, 3, 0.4, 0.2, 6, 6, 1, 0.5},
          [](Point x) {
            const double cost =
                0.4 * pow(x[0] / x[6], 0.67) + 0.4 * pow(x[1] / x[7], 0.67) + 10 - x[0] - x[1];
            const auto stage = [x](std::size_t k) {
              return (4 * x[2 + k] + 2 * pow(x[2 + k], -0.71)) / x[4 + k] +
                     0.0588 * x[6 + k] * pow(x[2 + k], -1.3) - 1;
            };
            return Numbers{cost,
                           0.0588 * x[4] * x[6] + 0.1 * x[0] - 1,
                           0.0588 * x[5] * x[7] + 0.1 * (x[0] + x[1]) - 1,
                           stage(0),
                           stage(1),
                           1 - cost,
                           cost - 4.2};
          },
          {0.1}, {10});
  set.add("hs106", 7049.248021, 0, {5000, 5000, 5000, 200, 350, 150, 225, 425},
          [](Point x) {
            return Numbers{x[0] + x[1] + x[2],
                           0.0025 * (x[3] + x[5]) - 1,
                           0.0025 * (x[4] + x[6] - x[3]) - 1,
                           0.01 * (x[7] - x[4]) - 1,
                           833.33252 * x[3] + 100 * x[0] - x[0] * x[5] - 83333.333,
                           1250 * (x[4] - x[3]) + x[1] * (x[3] - x[6]),
                           1250000 + x[2] * (x[4] - x[7]) - 2500 * x[4]};
          },
          {100, 1000, 1000, 10, 10, 10, 10, 10}, {1e4, 1e4, 1e4, 1e3, 1e3, 1e3, 1e3, 1e3});
  set.add("hs113", 24.3062091, 0, {2, 3, 5, 5, 1, 2, 7, 3, 6, 10}, [](Point x) {
    return Numbers{sq(x[0]) + sq(x[1]) + x[0] * x[1] - 14 * x[0] - 16 * x[1] + sq(x[2] - 10) +
                       4 * sq(x[3] - 5) + sq(x[4] - 3) + 2 * sq(x[5] - 1) + 5 * sq(x[6]) + 7 * sq(x[7] - 11) +
                       2 * sq(x[8] - 10) + sq(x[9] - 7) + 45,
                   4 * x[0] + 5 * x[1] - 3 * x[6] + 9 * x[7] - 105,
                   10 * x[0] - 8 * x[1] - 17 * x[6] + 2 * x[7],
                   2 * x[1] - 8 * x[0] + 5 * x[8] - 2 * x[9] - 12,
                   3 * sq(x[0] - 2) + 4 * sq(x[1] - 3) + 2 * sq(x[2]) - 7 * x[3] - 120,
                   5 * sq(x[0]) + 8 * x[1] + sq(x[2] - 6) - 2 * x[3] - 40,
                   0.5 * sq(x[0] - 8) + 2 * sq(x[1] - 4) + 3 * sq(x[4]) - x[5] - 30,
                   sq(x[0]) + 2 * sq(x[1] - 2) - 2 * x[0] * x[1] + 14 * x[4] - 6 * x[5],
                   6 * x[1] - 3 * x[0] + 12 * sq(x[8] - 8) - 7 * x[9]};
  });
  // Belegundu's coil spring (1982), and Sandgren's pressure vessel (1990) with plates of any thickness.
  set.add("spring", 0.01266523279, 0, {0.1, 0.5, 10},
          [](Point x) {
            return Numbers{(x[2] + 2) * x[1] * sq(x[0]), 1 - pow(x[1], 3) * x[2] / (71785 * pow(x[0], 4)),
                           (4 * sq(x[1]) - x[0] * x[1]) / (12566 * pow(x[0], 3) * (x[1] - x[0])) +
                               1 / (5108 * sq(x[0])) - 1,
                           1 - 140.45 * x[0] / (sq(x[1]) * x[2]), (x[0] + x[1]) / 1.5 - 1};
          },
          {0.05, 0.25, 2}, {0.2, 1.3, 15});
  set.add("vessel", 5885.332774, 0, {2, 2, 50, 100},
          [](Point x) {
            return Numbers{0.6224 * x[0] * x[2] * x[3] + 1.7781 * x[1] * sq(x[2]) +
                               sq(x[0]) * (3.1661 * x[3] + 19.84 * x[2]),
                           0.0193 * x[2] - x[0], 0.00954 * x[2] - x[1],
                           1296000 - pi * sq(x[2]) * (x[3] + 4 * x[2] / 3)};
          },
          {0, 0, 10, 10}, {99, 99, 200, 200});
}

void add_with_both(Collection& set) {
  set.add("hs14", 9 - 2.875 * sqrt(7.0), 1, {2, 2}, [](Point x) {
    return Numbers{sq(x[0] - 2) + sq(x[1] - 1), 0.25 * sq(x[0]) + sq(x[1]) - 1, x[0] - 2 * x[1] + 1};
  });
  set.add("hs32", 1, 1, {0.1, 0.7, 0.2},
          [](Point x) {
            return Numbers{sq(x[0] + 3 * x[1] + x[2]) + 4 * sq(x[0] - x[1]),
                           3 + pow(x[0], 3) - 6 * x[1] - 4 * x[2], 1 - x[0] - x[1] - x[2]};
          },
          {0});
  set.add("hs71", 17.0140173, 1, {1, 5, 5, 1},
          [](Point x) {
            return Numbers{x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2], 25 - x[0] * x[1] * x[2] * x[3],
                           sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) - 40};
          },
          {1}, {5});
  set.add("hs74", 5126.4981, 3, {0, 0, 0, 0},
          [](Point x) {
            return Numbers{3 * x[0] + 1e-6 * pow(x[0], 3) + 2 * x[1] + 2e-6 / 3 * pow(x[1], 3),
                           x[2] - x[3] - 0.55,
                           x[3] - x[2] - 0.55,
                           894.8 - x[0] - 1000 * (sin(x[2] + 0.25) + sin(x[3] + 0.25)),
                           894.8 - x[1] + 1000 * (sin(x[2] - 0.25) + sin(x[2] - x[3] - 0.25)),
                           1294.8 + 1000 * (sin(x[3] - 0.25) + sin(x[3] - x[2] - 0.25))};
          },
          {0, 0, -0.55, -0.55}, {1200, 1200, 0.55, 0.55});
}

}  // namespace textbook

std::vector<Model> textbook_designs() {
  textbook::Collection set;
  textbook::add_with_equalities(set);
  textbook::add_with_inequalities(set);
  textbook::add_with_both(set);
  return set.models();
}

}  // namespace ldgbm::problems
