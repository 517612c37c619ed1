#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <stdexcept>

namespace ldgbm::mpi {

/// A call of MPI has returned an error.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A copy of the caller's communicator, so that our messages never meet theirs. Its calls throw Error.
class Ranks {
 public:
  /// Throws std::invalid_argument if MPI is not running, or the communicator is of no use.
  explicit Ranks(MPI_Comm communicator);
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int own() const { return own_; }

  /// Waits for any message, and calls `meanwhile` now and then. MPI's own waits spin, and this one sleeps.
  [[nodiscard]] MPI_Status await(const std::function<void()>& meanwhile) const;

  template <class Container>
  void send(const Container& data, int rank, int tag) const {
    check("MPI_Send",
          MPI_Send(data.data(), static_cast<int>(data.size()), type_of(data.data()), rank, tag, copy_));
  }

  template <class Container>
  [[nodiscard]] Container receive(const MPI_Status& status) const {
    Container data;
    int count = 0;
    check("MPI_Get_count", MPI_Get_count(&status, type_of(data.data()), &count));
    data.resize(static_cast<std::size_t>(count));
    check("MPI_Recv", MPI_Recv(data.data(), count, type_of(data.data()), status.MPI_SOURCE, status.MPI_TAG,
                               copy_, MPI_STATUS_IGNORE));
    return data;
  }

  /// From rank 0.
  template <class Container>
  void broadcast(Container& data) const {
    auto length = static_cast<int>(data.size());
    check("MPI_Bcast", MPI_Bcast(&length, 1, MPI_INT, 0, copy_));
    data.resize({static_cast<std::size_t>(length)});
    check("MPI_Bcast", MPI_Bcast(data.data(), length, type_of(data.data()), 0, copy_));
  }

 private:
  static MPI_Datatype type_of(const char* /*data*/) { return MPI_CHAR; }
  static MPI_Datatype type_of(const double* /*data*/) { return MPI_DOUBLE; }
  static MPI_Datatype type_of(const std::uint64_t* /*data*/) { return MPI_UINT64_T; }
  void check(const char* call, int code) const;

  MPI_Comm copy_ = MPI_COMM_NULL;
  int size_ = 0;
  int own_ = 0;
  mutable bool broken_ = false;
};

}  // namespace ldgbm::mpi
