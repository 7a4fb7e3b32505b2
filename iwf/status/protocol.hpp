#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "iwf/base/controls.hpp"
#include "iwf/base/history.hpp"
#include "iwf/base/overview.hpp"
#include "iwf/base/process.hpp"
#include "iwf/base/traces.hpp"

namespace iwf {
struct Settings;
}

/// The lines of the status socket: each one a JSON object in ASCII, with its line end.
namespace iwf::status {

inline constexpr std::size_t longest_request = 4096;

using Tell = std::function<void(const std::string& line)>;

struct Reply {
  std::string line;
  /// The client is to get every event from now on.
  bool watch = false;
  /// In place of `line`, for an answer that takes time: it tells the line once, on the loop.
  std::function<void(Tell)> later;
  /// In place of `line`: begins a stream that lasts until its handle is dropped. The client first
  /// gets "ok", or the error.
  std::function<Result<std::shared_ptr<void>>(Tell)> stream;
};

/// What the commands read.
struct Sources {
  const Overview& overview;
  /// With none, the history is empty.
  const History* history = nullptr;
  /// With none, there are no adapters and nothing can be cancelled.
  Controls* controls = nullptr;
  Process* process = nullptr;
  Traces* traces = nullptr;
  /// With none, the history knows the IDs of only those radios that have been heard.
  const Settings* settings = nullptr;
};

Reply answer(std::string_view request, const Sources& sources);
std::string refusal_line(std::string_view cause);
std::string event_line(const Event& event, std::chrono::system_clock::time_point time);

std::string request_line(std::string_view command);
/// The cause, unless the reply says "ok".
std::optional<Error> refusal_in(std::string_view reply);

}  // namespace iwf::status
