#include "faces.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

// Each costs a row of a dense problem. The line search keeps to the bounds that are left out.
constexpr std::size_t max_faces = 300;
// Variables at their bounds may take half of those.
constexpr std::size_t max_pinned = max_faces / 2;

Face face_towards(std::size_t j, double direction, double weight, const Vector& x, const Box& box) {
  return direction > 0 ? Face{j, 1, box.upper(j) - x(j), weight} : Face{j, -1, x(j) - box.lower(j), weight};
}

}  // namespace

std::vector<Face> Faces::pressing(const Vector& x, const Box& box) const {
  std::vector<Face> faces;
  for (std::size_t j = 0; j < box.lower.size() && faces.size() < max_faces; ++j)
    if (pressure_(j) != 0) faces.push_back(face_towards(j, pressure_(j), std::abs(pressure_(j)), x, box));
  return faces;
}

bool Faces::add_crossed(const Vector& x, const Vector& d, const Box& box, std::vector<Face>& faces) {
  const std::size_t known = faces.size();
  for (std::size_t j = 0; j < box.lower.size() && faces.size() < max_faces; ++j) {
    if (box.clamp(j, x(j) + d(j)) == x(j) + d(j) || std::isnan(d(j))) continue;
    const Face crossed = face_towards(j, d(j), 0, x, box);
    const auto same = [&](const Face& face) { return face.j == j && face.side == crossed.side; };
    if (std::ranges::none_of(faces, same)) faces.push_back(crossed);
  }
  return faces.size() > known;
}

void Faces::remember(const std::vector<Face>& faces) {
  pressure_.fill(0);
  for (const Face& face : faces)
    if (face.weight != 0) pressure_(face.j) = face.side * face.weight;
}

void drop_pinned_slopes(const Vector& site, const Box& box, Gradient& gradient) {
  std::vector<std::size_t> pinned;
  for (std::size_t j = 0; j < box.lower.size(); ++j)
    if (site(j) == (gradient.slopes(j) > 0 ? box.lower(j) : box.upper(j))) pinned.push_back(j);
  if (pinned.size() <= max_pinned) return;
  for (const std::size_t j : pinned) {
    gradient.value -= gradient.slopes(j) * (gradient.y(j) - site(j));
    gradient.y(j) = site(j);
    gradient.slopes(j) = 0;
  }
}

}  // namespace ldgbm::methods::plus
