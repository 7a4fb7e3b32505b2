#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "iwf/base/types.hpp"

namespace iwf {

/// Who belongs to the groups that are homed here, and who is affiliated.
class Membership : Pinned {
 public:
  struct Seat {
    /// The member itself, or the member that speaks for the user's whole domain.
    McpttId member;
    PeerId peer{};
    bool affiliated = false;
  };

  virtual ~Membership() = default;

  /// None if the group is not homed here, or the user is not a member of it.
  virtual std::optional<Seat> seat_of(const GroupId& group, const McpttId& user) = 0;
  virtual std::vector<Seat> seats(const GroupId& group) = 0;
  /// A member who affiliates is told the group's state, and one who leaves is hung up on.
  virtual void set_affiliated(const GroupId& group, const McpttId& member, bool affiliated) = 0;

  /// Called when a member's call or alert has affiliated it (TS 24.379 9.2.2.3.7).
  std::function<void(const GroupId&, const McpttId& member)> on_implicit_affiliation;
};

}  // namespace iwf
