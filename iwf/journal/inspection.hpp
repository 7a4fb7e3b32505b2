#pragma once

#include "iwf/journal/format.hpp"
#include "iwf/journal/history.hpp"
#include "iwf/journal/states.hpp"

namespace iwf::journal {

/// A journal that is not ours to touch: it is newer, or another daemon has it.
struct Refusal : Failure {
  using Failure::Failure;
};

/// What can be read of a file.
struct Contents {
  States states;
  Entries history;
  Running clock{};
  /// Empty if none was found.
  std::string damage;
};

enum class Depth {
  /// Checks the states, and the history only as far as it is read.
  quick,
  every_page
};

/// Changes no byte of the file or its log. A missing file is an empty one. Throws Refusal if its
/// format is newer, and Failure if it cannot be opened.
Contents inspect(const std::string& path, Format format, std::int64_t most_history,
                 Depth depth = Depth::quick);

}  // namespace iwf::journal
