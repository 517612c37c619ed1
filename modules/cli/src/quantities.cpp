#include "quantities.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>
#include <stdexcept>

#include "ldgbm/methods/loss.hpp"
#include "ldgbm/simulator/numbers.hpp"
#include "ldgbm/solver/front_end.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {
namespace {

using simulator::quote;
using support::concat;

constexpr const char* quantities_note = "quantities";
constexpr std::array<std::string_view, 5> role_words{"objective", "target", "at-most", "at-least",
                                                     "equal-to"};

/// Terms, inequalities, equalities.
int rank_of(const Use& use) { return !use.constrains() ? 0 : use.role == Role::equal_to ? 2 : 1; }

Loss loss_for(const std::vector<Use>& uses, std::optional<Loss> stated) {
  const bool targets = std::ranges::count(uses, Role::target, &Use::role) > 0;
  if (!targets) return stated.value_or(Loss::sum);
  if (stated == Loss::sum || stated == Loss::max)
    throw std::invalid_argument(concat("the loss is ", to_string(*stated),
                                       ", but with targets must be sum_of_squares, sum_of_abs or max_abs"));
  if (!stated && std::ranges::count(uses, Role::objective, &Use::role) > 0)
    throw std::invalid_argument(
        "there are objectives and targets, so the loss must be stated: it applies to both");
  return stated.value_or(Loss::sum_of_squares);
}

/// [NAME:]ROLE[=LIMIT][*COUNT]
struct ListItem {
  explicit ListItem(std::string_view text) {
    const auto refuse = [text] {
      throw std::invalid_argument(concat(quote(text),
                                         " must be objective, target=V, at-most=V, at-least=V, equal-to=V or "
                                         "ignore, perhaps with NAME: before it and *COUNT after"));
    };
    const auto number_after = [&](char mark) -> std::optional<double> {
      const std::size_t at = text.find(mark);
      if (at == std::string_view::npos) return std::nullopt;
      const std::optional<double> number = simulator::parse_number(simulator::trimmed(text.substr(at + 1)));
      if (!number || !std::isfinite(*number)) refuse();
      text = simulator::trimmed(text.substr(0, at));
      return number;
    };
    const double times = number_after('*').value_or(1);
    if (!(times >= 1 && times <= max_outputs && times == std::floor(times))) refuse();
    count = static_cast<std::size_t>(times);
    const std::optional<double> limit = number_after('=');
    if (const std::size_t colon = text.find(':'); colon != std::string_view::npos) {
      name = text.substr(0, colon);
      text.remove_prefix(colon + 1);
      if (!is_plain_name(name))
        throw std::invalid_argument(concat("the name ", quote(name), " must be ", plain_name_rule));
    }
    if (text == "ignore" && !limit) return;
    const auto* const word = std::ranges::find(role_words, text);
    if (word == role_words.end() || limit.has_value() == (word == role_words.begin())) refuse();
    use = {0, static_cast<Role>(word - role_words.begin()), limit.value_or(0)};
  }

  std::string name;
  std::size_t count = 1;
  std::optional<Use> use;
};

nlohmann::json rows_of(const std::vector<Use>& uses) {
  nlohmann::json rows = nlohmann::json::array();
  for (const Use& use : uses)
    rows.push_back({use.number, role_words[static_cast<std::size_t>(use.role)], use.limit, use.weight});
  return rows;
}

}  // namespace

bool is_plain_name(const std::string& name) {
  const auto letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           static_cast<unsigned char>(c) >= 128;
  };
  const auto inner = [&](char c) { return letter(c) || (c >= '0' && c <= '9') || c == '.' || c == '-'; };
  // Some spreadsheets take a full-width = for a plain one.
  const bool wide_symbol = name.starts_with("\xef\xbc");
  return !name.empty() && letter(name.front()) && !wide_symbol && std::ranges::all_of(name, inner);
}

Quantities::Quantities(std::vector<std::string> names, std::vector<Use> uses, std::optional<Loss> loss)
    : names_(std::move(names)), uses_(std::move(uses)) {
  if (uses_.empty()) throw std::invalid_argument("no output is an objective, a target or a constraint");
  std::set<std::string_view> taken;
  for (const std::string& name : names_)
    if (!taken.insert(name).second)
      throw std::invalid_argument(concat("two outputs are called ", quote(name)));
  std::ranges::stable_sort(uses_, {}, rank_of);
  const auto of_rank = [this](int rank) {
    return static_cast<std::size_t>(std::ranges::count(uses_, rank, rank_of));
  };
  shape_ = {loss_for(uses_, loss), std::max<std::size_t>(of_rank(0), 1), of_rank(1), of_rank(2)};
}

Quantities Quantities::from_list(const std::string& list, std::optional<Loss> loss) {
  std::vector<std::string> names;
  std::vector<Use> uses;
  std::istringstream items(list);
  for (std::string text; std::getline(items, text, ',');) {
    ListItem item(simulator::trimmed(text));
    if (names.size() + item.count > max_outputs)
      throw std::invalid_argument(concat("there may be ", max_outputs, " outputs"));
    for (std::size_t k = 1; k <= item.count; ++k) {
      if (item.use) uses.emplace_back(*item.use).number = names.size();
      names.push_back(item.name.empty() ? concat("y", names.size() + 1)
                      : item.count == 1 ? item.name
                                        : concat(item.name, "[", k, "]"));
    }
  }
  return {std::move(names), std::move(uses), loss};
}

Quantities Quantities::of(Solver& solver) {
  const Outputs& shape = solver.options().outputs;
  const solver::Notes& notes = solver::FrontEnd(solver).notes();
  std::vector<std::string> names;
  std::vector<Use> uses;
  if (!notes.contains(quantities_note)) {
    if (shape == Outputs{}) return {};
    for (std::size_t i = 0; i < shape.size(); ++i) {
      names.push_back(concat("y", i + 1));
      uses.push_back({i, i < shape.terms                        ? Role::objective
                         : i < shape.terms + shape.inequalities ? Role::at_most
                                                                : Role::equal_to});
    }
    return {std::move(names), std::move(uses), shape.loss};
  }
  try {
    const auto note = nlohmann::json::parse(notes.at(quantities_note));
    names = note.at("names").get<std::vector<std::string>>();
    for (const auto& row : note.at("uses")) {
      const auto* const word = std::ranges::find(role_words, row.at(1).get<std::string>());
      uses.push_back({row.at(0), static_cast<Role>(word - role_words.begin()), row.at(2), row.at(3)});
      if (word == role_words.end() || uses.back().number >= names.size()) throw std::out_of_range("use");
    }
    Quantities noted(std::move(names), std::move(uses), shape.loss);
    if (noted.shape() != shape) throw std::out_of_range("shape");
    return noted;
  } catch (const std::exception&) {
    throw CheckpointError("the checkpoint's note on its outputs is damaged");
  }
}

void Quantities::note_in(Solver& solver) const {
  solver::FrontEnd front(solver);
  solver::Notes notes = front.notes();
  notes.erase(quantities_note);
  if (!plain())
    notes[quantities_note] = nlohmann::json{{"names", names_}, {"uses", rows_of(uses_)}}.dump(
        -1, ' ', false, nlohmann::json::error_handler_t::replace);
  front.set_notes(std::move(notes));
}

std::string Quantities::meaning() const { return rows_of(uses_).dump(); }

std::string Quantities::flaw_in(std::span<const double> numbers) const {
  for (const Use& use : uses_)
    if (!std::isfinite(numbers[use.number]))
      return concat("the output ", names_[use.number], " is ", numbers[use.number]);
  return "";
}

std::vector<double> Quantities::to_solver(std::span<const double> numbers) const {
  std::vector<double> outputs(shape_.size());
  for (std::size_t k = 0; k < uses_.size(); ++k)
    outputs[output_of(k)] = uses_[k].to_solver(numbers[uses_[k].number]);
  return outputs;
}

Progress Quantities::judge(std::span<const double> numbers) const {
  constexpr double failed = std::numeric_limits<double>::quiet_NaN();
  if (numbers.empty() || !flaw_in(numbers).empty()) return {.value = failed, .violation = failed};
  if (plain()) return {.value = numbers.front()};
  const std::vector<double> outputs = to_solver(numbers);
  return {.value = methods::loss_of(shape_, outputs), .violation = methods::violation_of(shape_, outputs)};
}

void Quantities::tell(Solver& solver, std::uint64_t id, std::span<const double> numbers) const {
  if (plain() || numbers.empty()) return solver.tell(id, judge(numbers).value);
  solver.tell(id, to_solver(numbers));
}

}  // namespace ldgbm::cli
