#include "fits.hpp"

namespace ldgbm::cli {
namespace {

constexpr const char* fits_note = "fits";

}  // namespace

void Fit::transfer(checkpoint::Archive& archive) {
  archive(name, first_number, rows, skipped);
  archive.list(sites, max_outputs);
  archive.list(site_of, max_outputs);
  checkpoint::Archive::require(
      site_of.size() == (sites.empty() ? 0 : rows) &&
          std::ranges::all_of(site_of, [this](std::size_t site) { return site < sites.size(); }),
      "the checkpoint's note on its fits is damaged");
}

void note_fits(const Fits& fits, Solver& solver) {
  checkpoint::Archive archive;
  Fits copy = fits;
  if (!fits.empty()) archive.list(copy);
  solver::FrontEnd(solver).set_note(fits_note, archive.bytes());
}

Fits fits_of(Solver& solver) {
  Fits fits;
  if (const std::string_view note = solver::FrontEnd(solver).note(fits_note); !note.empty())
    checkpoint::Archive(note).list(fits, max_outputs);
  return fits;
}

std::vector<Misfit> misfits_of(const Fits& fits, const frontend::Quantities& quantities,
                               std::span<const double> numbers) {
  std::vector<Misfit> all;
  for (const Fit& fit : fits) {
    all.push_back({fit.name, fit.skipped});
    for (const Fit::Site& site : fit.sites) all.back().sites.push_back({site.name, site.skipped});
  }
  for (const frontend::Use& use : quantities.uses()) {
    const auto after = std::ranges::upper_bound(fits, use.number, {}, &Fit::first_number);
    if (use.role != frontend::Role::target || after == fits.begin()) continue;
    const Fit& fit = after[-1];
    const std::size_t row = use.number - fit.first_number;
    if (row >= fit.rows) continue;
    const auto count = [miss = numbers[use.number] - use.limit](Misfit& misfit) {
      ++misfit.rows;
      misfit.sum += miss;
      misfit.sum_of_squares += miss * miss;
    };
    Misfit& whole = all[static_cast<std::size_t>(&fit - fits.data())];
    count(whole);
    if (!fit.sites.empty()) count(whole.sites[fit.site_of[row]]);
  }
  return all;
}

}  // namespace ldgbm::cli
