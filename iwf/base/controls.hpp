#pragma once

#include <string>
#include <vector>

#include "iwf/base/types.hpp"

namespace iwf {

/// An operator's cancel, for radio systems that have none on the air.
struct CancelOrder {
  /// A group's ID, or a talkgroup's number.
  std::string group;
  bool emergency = true;
  bool peril = true;
  bool alerts = true;
  /// Of the alerts, only this radio's or this user's. Empty for all.
  std::string user;
  /// The order is for the private lines of `user`, and names no group.
  bool private_lines = false;

  bool covers(const McpttId& id, std::optional<RadioId> radio) const {
    return alerts &&
           (user.empty() || user == id.str() || (radio && user == std::to_string(number(*radio))));
  }
};

struct CancelReceipt {
  GroupId group;
  /// What has been cancelled here and now.
  std::size_t done = 0;
  /// What has been asked of the group's home. Each gets a "result" event with this `order`.
  std::size_t asked = 0;
  std::uint64_t order = 0;
};

/// An operator ends calls. Emergencies, perils and alerts stay as they are.
struct ReleaseOrder {
  /// A group's ID or talkgroup; with `private_lines`, a radio's number or an MCPTT ID.
  std::string subject;
  bool private_lines = false;
  /// Without this, an emergency or imminent peril call is not released.
  bool force = false;
};

struct AdapterView {
  std::string name;
  bool up = false;
  std::string detail;
};

/// What an operator can do, and the radio links that it is done for.
class Controls : Pinned {
 public:
  virtual ~Controls() = default;
  virtual Result<CancelReceipt> cancel(const CancelOrder& order) = 0;
  /// How many calls were ended.
  virtual Result<std::size_t> release(const ReleaseOrder& /*order*/) { return Error{"no gateway"}; }
  /// While it drains, the gateway starts no ordinary call. Calls that are up go on, and calls for
  /// help are served as ever.
  virtual void drain(bool /*on*/) {}
  virtual bool draining() const { return false; }
  virtual std::vector<AdapterView> adapters() const = 0;
};

}  // namespace iwf
