// Counts the heap use of a run: allocation_probe METHOD N GRADIENTS. It is a program of its own because it
// replaces the global allocation functions.
#include <malloc.h>

#include <cstdlib>
#include <iostream>
#include <ldgbm/ldgbm.hpp>
#include <ldgbm/problems/problem.hpp>

namespace {

std::size_t allocations = 0;

std::size_t bytes_in_use() {
  const struct mallinfo2 heap = ::mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

}  // namespace

void* operator new(std::size_t size) {
  ++allocations;
  if (void* const memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main(int count, char** arguments) try {
  if (count != 4) return 2;
  const std::size_t n = std::stoul(arguments[2]);
  const auto problem = ldgbm::problems::jittered(ldgbm::problems::find("chained-mifflin2", n), 1);
  const std::size_t before = bytes_in_use();
  std::size_t peak = before;
  std::size_t calls = 0;
  allocations = 0;
  const auto f = [&](std::span<const double> x) {
    if (++calls % 500 == 0) peak = std::max(peak, bytes_in_use());
    return problem.f(x);
  };
  const auto result = ldgbm::minimize(
      f, problem.start,
      {.method = ldgbm::method_from_string(arguments[1]), .max_evaluations = n * std::stoul(arguments[3])});
  std::cout << R"({"vectors":)" << (peak - before) / (n * sizeof(double)) << R"(,"allocations":)"
            << allocations << R"(,"evaluations":)" << result.evaluations << "}\n";
  return 0;
} catch (const std::exception&) {
  return 1;
}
