#pragma once

#include <map>

#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

/// The controlling role: all the groups that are homed here.
class Role final : public Membership {
 public:
  explicit Role(const Services& services) : services_(services) {}

  /// Before any group is added, and whenever the users have changed.
  void read_users();
  const Users& users() const { return users_; }
  /// The settings must last until remove().
  Group& add(const GroupSettings& settings);
  void remove(const GroupId& id) { groups_.erase(id); }
  /// Null if the group is not one of this role's.
  Group* find(const GroupId& id);
  /// An INVITE or MESSAGE for the controlling function.
  void on_request(std::unique_ptr<signalling::Incoming> incoming);
  void shut_down();

  std::optional<Seat> seat_of(const GroupId& id, const McpttId& user) override;
  std::vector<Seat> seats(const GroupId& id) override;
  void set_affiliated(const GroupId& id, const McpttId& user, bool affiliated) override;

 private:
  Result<Group*, signalling::Response> addressee(const signalling::Incoming& incoming);

  const Services& services_;
  Users users_;
  std::map<GroupId, Group> groups_;
};

}  // namespace iwf::controlling
