// A design that can be built: the lightest steel truss for a footbridge, from tubes that a mill lists, with a
// whole number of bays and a depth in steps of 5 cm. Only the thickness of the deck is real.
//
// It is a Pratt truss on two supports. Its top chord may buckle, its bottom chord and diagonals may yield,
// the deck bends between the cross beams, and the middle must not sag too far. The formulas are those of a
// first sizing.
#include <array>
#include <cmath>
#include <cstdio>
#include <ldgbm/ldgbm.hpp>
#include <numbers>
#include <string>
#include <vector>

namespace {

// In metres and newtons, for one of the two trusses.
constexpr double span = 24;
constexpr double load = 9000;  // for each metre
constexpr double deck_width = 1.25;
constexpr double modulus = 210e9;
constexpr double strength = 200e6;
constexpr double density = 7850;
constexpr double joint_mass = 14;

/// A tube whose wall is a twentieth of its diameter.
struct Tube {
  explicit Tube(double millimetres)
      : area(std::numbers::pi * 0.0475e-6 * millimetres * millimetres),
        inertia(area * 0.1131e-6 * millimetres * millimetres) {}

  [[nodiscard]] double buckling_load(double length) const {
    return 0.5 * std::numbers::pi * std::numbers::pi * modulus * inertia / (length * length);
  }

  double area;
  double inertia;
};

/// The mass, and then each demand over its limit, less 1.
std::vector<double> simulate(std::span<const double> x) {
  const auto [bays, depth, deck] = std::array{x[0], x[1], 1e-3 * x[5]};
  const auto [top, bottom, web] = std::array{Tube(x[2]), Tube(x[3]), Tube(x[4])};
  const double bay = span / bays;
  const double diagonal = std::hypot(bay, depth);
  const double steel =
      span * (top.area + bottom.area + deck_width * deck) + bays * (diagonal + depth) * web.area;
  const double mass = density * steel + 2 * bays * joint_mass;

  const double shear = (load * span + 9.81 * mass) / 2;
  const double chord_force = shear * span / (4 * depth);
  const double stiffness = modulus * depth * depth * top.area * bottom.area / (top.area + bottom.area);
  const double sag = 10 * shear * span * span * span / (384 * stiffness);
  const double deck_stress = 0.075 * load * bay * bay / (deck_width * deck * deck * 8);  // with ribs
  return {mass,
          chord_force / (strength * top.area) - 1,
          chord_force / top.buckling_load(bay) - 1,
          chord_force / (strength * bottom.area) - 1,
          shear * diagonal / (depth * strength * web.area) - 1,
          shear / web.buckling_load(depth) - 1,
          deck_stress / strength - 1,
          sag / (span / 400) - 1};
}

}  // namespace

int main() {
  using ldgbm::Domain;
  const Domain tubes = Domain::one_of({48.3, 60.3, 76.1, 88.9, 101.6, 114.3, 139.7, 168.3, 193.7, 219.1});
  ldgbm::Options options;
  options.domains = {Domain::integer(), Domain::multiples_of(0.05), tubes, tubes, tubes, Domain::real()};
  options.lower = {4, 0.8, 0, 0, 0, 1};
  options.upper = {40, 4, 300, 300, 300, 20};
  options.outputs = {.inequalities = 7};
  const ldgbm::Result truss = ldgbm::minimize(simulate, {8, 3, 219.1, 219.1, 114.3, 10}, options);

  const ldgbm::Vector& x = truss.x;
  std::printf("%.0f kg after %s evaluations\n", truss.value, std::to_string(truss.evaluations).c_str());
  std::printf("%g bays, %g m deep; tubes of %g, %g and %g mm; a deck of %.2f mm\n", x(0), x(1), x(2), x(3),
              x(4), x(5));
  std::printf("%s: %s\n", std::string(to_string(truss.status)).c_str(), truss.message.c_str());
  return truss.status == ldgbm::Status::converged ? 0 : 1;
}
