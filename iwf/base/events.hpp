#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "iwf/base/types.hpp"

namespace iwf {

enum class Severity { debug, info, warning, error };

/// Something that an operator may want to know: one line in the log, and one on `watch`.
struct Event {
  Severity severity = Severity::info;
  /// A word for programs to select by: "request", "result", "priority", "alert", "call", "sip"...
  std::string kind;
  /// May hold outside text. Whoever shows it makes it safe for that medium.
  std::string text;
  std::optional<GroupId> group;
  std::optional<RadioId> radio;
  std::string call_id;

  /// What the text says, for programs.
  struct Detail {
    std::string_view name;
    std::variant<std::string, std::int64_t> value;
  };
  std::vector<Detail> details;
};

/// One SIP message, for the statistics. Retransmissions are not among them.
struct SipTraffic {
  enum class Kind { request_sent, response_received, response_sent };

  Kind kind;
  std::string_view method;
  /// 0 for a request, and where a time-out or a transport error stands for the response.
  int status = 0;
};

class Events : Pinned {
 public:
  virtual ~Events() = default;
  virtual void publish(const Event& event) = 0;
  /// While it is false nobody reads events of that severity, so a busy path need not word them.
  virtual bool wants_debug() const { return true; }
  virtual void count(const SipTraffic& /*traffic*/) {}
};

}  // namespace iwf
