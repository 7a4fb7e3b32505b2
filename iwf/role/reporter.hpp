#pragma once

#include "iwf/role/services.hpp"

namespace iwf {

/// What became of a request.
struct Verdict {
  bool accepted = false;
  /// Why not; or, if accepted, which part was not granted.
  std::string reason;
};

/// Tells the radios, the media plane and the operator what happens on one group.
class Reporter {
 public:
  Reporter(const Services& services, const GroupSettings& group)
      : services_(services), group_(group) {}

  /// The Call-ID that the following lines carry.
  void concerning(const std::string& call_id) { call_id_ = call_id; }
  void log(Severity severity, std::string kind, std::string text,
           std::optional<RadioId> radio = std::nullopt) const;

  void request(const radio::Request& request) const;
  void result(const radio::Request& request, const Verdict& verdict) const;
  void confirmation(RadioId radio, radio::Action action) const;
  void alert(const McpttId& user, bool active, const std::optional<Position>& position) const;
  /// These two say nothing unless there is a change.
  void priority(Priority priority, const McpttId& by);
  void call(bool active, const McpttId& by, const std::string& why = {});

 private:
  const Services& services_;
  const GroupSettings& group_;
  std::string call_id_;
  Priority priority_ = Priority::normal;
  bool call_ = false;
};

/// For people: "emergency key-up with alert at 40.71280, -74.00600".
std::string describe(radio::Action action, Priority priority, bool alert,
                     const std::optional<Position>& position = std::nullopt);

}  // namespace iwf
