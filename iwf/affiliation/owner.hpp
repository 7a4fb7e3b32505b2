#pragma once

#include <list>
#include <map>
#include <random>

#include "iwf/affiliation/subscription.hpp"
#include "iwf/role/membership.hpp"

/// Affiliation between servers (TS 24.379 9.2.2). Nothing here does I/O.
namespace iwf::affiliation {

/// The server that owns the groups (9.2.2.3).
class Owner : Pinned {
 public:
  static constexpr std::size_t most_clients = 32;
  /// A further one replaces the oldest, which its peer has most likely forgotten.
  static constexpr std::size_t most_subscriptions = 4;
  /// For a member that speaks for a domain.
  static constexpr std::size_t most_users = 10'000;

  Owner(Membership& membership, Uri psi, std::uint64_t seed);
  ~Owner() { membership_.on_implicit_affiliation = {}; }

  /// A PUBLISH or SUBSCRIBE outside a dialog.
  void on_request(signalling::Incoming& incoming);

 private:
  struct Subject {
    GroupId group;
    McpttId user;

    bool operator==(const Subject&) const = default;
  };
  struct User {
    std::vector<std::string> clients;
    std::string entity_tag;
    std::list<Subscription> subscriptions;
  };
  /// Those who act through one member of one group.
  using Users = std::map<McpttId, User>;
  struct Place {
    Subject subject;
    Membership::Seat seat;
    Users* users = nullptr;
  };

  Result<Place, signalling::Response> place_of(const signalling::Incoming& incoming);
  Users& users_of(const GroupId& group, const Membership::Seat& seat);
  signalling::Response publish(const signalling::Request& request, const Place& place);
  void subscribe(signalling::Incoming& incoming, const Place& place);
  void on_implicit(const GroupId& group, const McpttId& member);
  static void forget_if_idle(const Place& place);

  Membership& membership_;
  Uri psi_;
  std::mt19937_64 random_;
  std::map<std::pair<GroupId, McpttId>, Users> seats_;
  std::map<std::string, Subject> entity_tags_;
};

}  // namespace iwf::affiliation
