#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "iwf/base/controls.hpp"
#include "iwf/base/history.hpp"
#include "iwf/base/overview.hpp"

/// The lines of the status socket: each one a JSON object in ASCII, with its line end.
namespace iwf::status {

inline constexpr std::size_t longest_request = 4096;

struct Reply {
  std::string line;
  /// The client is to get every event from now on.
  bool watch = false;
};

/// What the commands read.
struct Sources {
  const Overview& overview;
  /// With none, the history is empty.
  const History* history = nullptr;
  /// With none, there are no adapters and nothing can be cancelled.
  Controls* controls = nullptr;
};

Reply answer(std::string_view request, const Sources& sources);
std::string refusal_line(std::string_view cause);
std::string event_line(const Event& event, std::chrono::system_clock::time_point time);

std::string request_line(std::string_view command);
/// The cause, unless the reply says "ok".
std::optional<Error> refusal_in(std::string_view reply);

}  // namespace iwf::status
