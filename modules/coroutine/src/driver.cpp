#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::coroutine {

Driver::Driver(Generator<> root) : root_(std::move(root)) {
  root_.handle_.promise().attach(channel_, root_.handle_, {});
}

const Probes* Driver::next() {
  channel_.wanted = nullptr;
  while (channel_.wanted == nullptr && channel_.leaf) {
    const std::coroutine_handle<> leaf = channel_.leaf;
    leaf.resume();
  }
  if (channel_.wanted == nullptr) root_.await_resume();
  return channel_.wanted;
}

}  // namespace ldgbm::coroutine
