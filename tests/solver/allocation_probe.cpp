// Counts the heap use of a run: allocation_probe METHOD N GRADIENTS [LOSS TERMS]. It is a program of its own
// because it replaces the global allocation functions.
#include <malloc.h>

#include <cstdlib>
#include <iostream>
#include <ldgbm/ldgbm.hpp>
#include <ldgbm/problems/models.hpp>

namespace {

std::size_t allocations = 0;
std::size_t peak = 0;
bool within_iterations = false;  // whether the peak is also sought while the solver works

std::size_t bytes_in_use() {
  const struct mallinfo2 heap = ::mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

template <class Objective>
void report(const Objective& f, const std::vector<double>& start, const ldgbm::Options& options) {
  const std::size_t before = bytes_in_use();
  peak = before;
  allocations = 0;
  const auto result = ldgbm::minimize(f, start, options);
  std::cout << R"({"vectors":)" << (peak - before) / (start.size() * sizeof(double)) << R"(,"allocations":)"
            << allocations << R"(,"evaluations":)" << result.evaluations << "}\n";
}

}  // namespace

void* operator new(std::size_t size) {
  if (++allocations % 16 == 0 && within_iterations) peak = std::max(peak, bytes_in_use());
  if (void* const memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main(int count, char** arguments) try {
  if (count != 4 && count != 6) return 2;
  const std::size_t n = std::stoul(arguments[2]);
  ldgbm::Options options{.method = ldgbm::method_from_string(arguments[1]),
                         .max_evaluations = n * std::stoul(arguments[3])};
  if (count == 6) {
    options.outputs = {ldgbm::loss_from_string(arguments[4]), std::stoul(arguments[5])};
    const auto fit = ldgbm::problems::coupled(ldgbm::problems::sparse_fit(n, options.outputs, 1));
    within_iterations = true;
    report(fit.outputs, fit.start, options);
    return 0;
  }
  const auto problem = ldgbm::problems::jittered(ldgbm::problems::find("chained-mifflin2", n), 1);
  std::size_t calls = 0;
  const auto f = [&](std::span<const double> x) {
    if (++calls % 500 == 0) peak = std::max(peak, bytes_in_use());
    return problem.f(x);
  };
  report(f, problem.start, options);
  return 0;
} catch (const std::exception&) {
  return 1;
}
