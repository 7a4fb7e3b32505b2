#pragma once

#include "iwf/role/membership.hpp"

namespace iwf::lab {

/// The lab's MCPTT system lets every user affiliate to every group.
class OpenMembership final : public Membership {
 public:
  std::optional<Seat> seat_of(const GroupId& /*group*/, const McpttId& user) override {
    return Seat{user};
  }
  std::vector<Seat> seats(const GroupId& /*group*/) override { return {}; }
  /// The scenario alone says whom the lab calls.
  void set_affiliated(const GroupId& /*group*/, const McpttId& /*member*/,
                      bool /*affiliated*/) override {}
};

}  // namespace iwf::lab
