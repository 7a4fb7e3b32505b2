#pragma once

#include "tools/iwfctl/command.hpp"

/// What the commands do. Each may throw Trouble.
namespace iwf::ctl {

struct CancelWords {
  /// With `private_lines`, either end of them.
  std::string subject;
  /// "emergency", "imminent_peril" or "alert"; none for all three.
  std::optional<std::string> what;
  std::optional<std::string> user;
  bool private_lines = false;
};

struct ReleaseWords {
  std::string subject;
  bool private_lines = false;
  bool force = false;
};

struct DrainWords {
  bool off = false;
  bool wait = false;
  /// In seconds; 0 for none.
  unsigned timeout = 0;
};

struct HistoryWords {
  std::optional<std::string> since;
  std::optional<std::string> until;
  std::optional<std::string> radio;
  std::optional<std::string> group;
  /// 0 for none.
  std::uint32_t limit = 0;
  bool csv = false;
};

ExitCode show_status(const Invocation& invocation);
ExitCode show_list(const Invocation& invocation, const std::string& command);
ExitCode show_history(const Invocation& invocation, const HistoryWords& words);
ExitCode watch_events(const Invocation& invocation, const std::string& least_level);

/// Has the daemon cancel, and waits for the answers of the controlling side.
ExitCode order_cancel(const Invocation& invocation, const CancelWords& words);
ExitCode order_release(const Invocation& invocation, const ReleaseWords& words);
ExitCode order_drain(const Invocation& invocation, const DrainWords& words);
ExitCode order_reload(const Invocation& invocation);
ExitCode order_log_level(const Invocation& invocation, const std::optional<std::string>& level);

}  // namespace iwf::ctl
