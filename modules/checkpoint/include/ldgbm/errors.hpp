#pragma once

#include <stdexcept>

namespace ldgbm {

/// A checkpoint could not be read or written. The message names the file and the cause.
/// The last checkpoint that was written is left as it was.
class CheckpointError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Another solver, in this process or another, is writing the checkpoint. Trying again later is safe.
class CheckpointBusy : public CheckpointError {
 public:
  using CheckpointError::CheckpointError;
};

}  // namespace ldgbm
