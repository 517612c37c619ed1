#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <span>
#include <utility>

#include "ldgbm/coroutine/probes.hpp"

namespace ldgbm::coroutine {

/// What a chain of nested generators shares with the Driver at its root.
struct Channel {
  std::coroutine_handle<> leaf;    ///< the innermost generator, or none once the root has returned
  const Probes* wanted = nullptr;  ///< set while the leaf waits for values
  Probes single;                   ///< this and the next two describe a point yielded alone
  Splice unchanged;
  double value = 0;
};

class PromiseBase {
 public:
  /// `const double value = co_yield point;`
  [[nodiscard]] auto yield_value(std::span<const double> point) const noexcept {
    struct Value : std::suspend_always {
      const double* value;
      [[nodiscard]] double await_resume() const noexcept { return *value; }
    };
    channel_->single = {point, {&channel_->unchanged, 1}, {&channel_->value, 1}, {}};
    channel_->wanted = &channel_->single;
    return Value{{}, &channel_->value};
  }

  /// `co_yield probes;` resumes when all have their values. Name the object: g++ 12 destroys an aggregate
  /// temporary in a co_yield twice, so that overload is deleted.
  [[nodiscard]] std::suspend_always yield_value(const Probes& probes) const noexcept {
    channel_->wanted = probes.splices.empty() ? nullptr : &probes;
    return {};
  }
  void yield_value(const Probes&&) const = delete;

  [[nodiscard]] std::suspend_always initial_suspend() const noexcept { return {}; }
  [[nodiscard]] std::suspend_always final_suspend() const noexcept {
    channel_->leaf = parent_;
    return {};
  }
  void unhandled_exception() noexcept { error_ = std::current_exception(); }

  void attach(Channel& channel, std::coroutine_handle<> self, std::coroutine_handle<> parent) noexcept {
    channel_ = &channel;
    parent_ = parent;
    channel.leaf = self;
  }
  [[nodiscard]] Channel& channel() const noexcept { return *channel_; }
  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  Channel* channel_ = nullptr;
  std::coroutine_handle<> parent_;
  std::exception_ptr error_;
};

template <class Result>
class Returning : public PromiseBase {
 public:
  void return_value(Result result) { result_.emplace(std::move(result)); }
  Result take() {
    rethrow();
    return std::move(result_).value();
  }

 private:
  std::optional<Result> result_;
};

template <>
class Returning<void> : public PromiseBase {
 public:
  void return_void() const noexcept {}
  void take() const { rethrow(); }
};

/// A lazy coroutine that yields points, resumes with their values, and returns a Result.
/// `co_await child(...)` runs another to its end, passing its points out and its exception up.
template <class Result = void>
class [[nodiscard]] Generator {
 public:
  struct promise_type : Returning<Result> {
    Generator get_return_object() { return Generator(Handle::from_promise(*this)); }
  };

  Generator(Generator&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Generator& operator=(Generator&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Generator() {
    if (handle_) handle_.destroy();
  }

  [[nodiscard]] bool await_ready() const noexcept { return false; }
  template <class Parent>
  void await_suspend(std::coroutine_handle<Parent> parent) const noexcept {
    handle_.promise().attach(parent.promise().channel(), handle_, parent);
  }
  // NOLINTNEXTLINE(modernize-use-nodiscard): Result may be void
  Result await_resume() const { return handle_.promise().take(); }

 private:
  using Handle = std::coroutine_handle<promise_type>;
  friend class Driver;
  explicit Generator(Handle handle) : handle_(handle) {}

  Handle handle_;
};

}  // namespace ldgbm::coroutine
