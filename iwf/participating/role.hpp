#pragma once

#include <map>

#include "iwf/participating/group.hpp"

namespace iwf::participating {

/// The participating role: all the groups that are homed at peers.
class Role : Pinned {
 public:
  explicit Role(const Services& services) : services_(services) {}

  /// The settings must last until remove().
  Group& add(const GroupSettings& settings);
  void remove(const GroupId& id) { groups_.erase(id); }
  /// Null if the group is not one of this role's.
  Group* find(const GroupId& id);
  /// An INVITE or MESSAGE for the terminating participating function.
  void on_request(std::unique_ptr<signalling::Incoming> incoming);
  void shut_down();

 private:
  Result<Group*, signalling::Response> addressee(const signalling::Incoming& incoming);

  const Services& services_;
  std::map<PeerId, Pacer> join_pacers_;
  std::map<GroupId, Group> groups_;
};

}  // namespace iwf::participating
