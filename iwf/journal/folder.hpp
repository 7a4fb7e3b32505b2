#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "iwf/loop/descriptor.hpp"

namespace iwf::journal {

/// The files in state_dir.
class Folder {
 public:
  /// Differs once somebody has changed, replaced or removed one of the journal's files.
  using Stamp = std::vector<std::array<std::int64_t, 4>>;

  explicit Folder(std::string path) : path_(std::move(path)) {}

  /// Makes and locks the folder. Throws Refusal if another process has the lock.
  void claim();
  std::string journal() const { return path_ + "/journal.db"; }
  Stamp stamp() const;

  /// Where the successor of a damaged journal is built.
  std::string successor() const { return journal() + ".new"; }
  void discard_successor() const;
  /// Moves the journal aside, and the successor into its place.
  void promote_successor() const;
  /// Completes a promotion that a crash cut short.
  void resume_promotion() const;
  /// The name of the journal that was last moved aside, if any is still here.
  std::string kept_aside() const;

 private:
  std::string path_;
  Descriptor lock_;
};

}  // namespace iwf::journal
