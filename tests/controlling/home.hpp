#pragma once

#include <map>

#include "tests/support/rig.hpp"

namespace iwf::test {

using mcptt::WarningCode;

/// Talkgroups of the two groups that are homed in the gateway: chat, and prearranged.
constexpr unsigned rescue = 201;
constexpr unsigned medics = 202;

/// Alice, Bob and Carol have every right, and Dave those for alerts. Erin has not affiliated.
Settings home_settings(const std::function<void(Settings&, GroupSettings&)>& change = {});

/// The gateway as the controlling function, with the members scripted.
class Home : public Rig {
 public:
  explicit Home(Settings chosen = home_settings(), unsigned number = rescue,
                Store* store = nullptr);

  std::map<std::string, DialogPtr> dialogs;

  /// A member's INVITE as its participating function would forward it.
  Request invitation(const std::string& name, Info info = {},
                     std::optional<Priority> priority = normal) const;
  /// Sends it in the member's dialog if there is one, and acknowledges a 2xx.
  GivenPtr send(const std::string& name, const Request& request);
  GivenPtr invite(const std::string& name, const Info& info = {},
                  std::optional<Priority> priority = normal) {
    return send(name, invitation(name, info, priority));
  }
  GivenPtr message(const std::string& name, const Info& info,
                   const std::optional<Position>& position = std::nullopt);
  void join(std::initializer_list<const char*> names);
  void leave(const std::string& name);

  /// The oldest unseen request for this member.
  SentPtr to(const std::string& name, Method method);
  /// Accepts all that is unseen, and lists it: "bob re-INVITE, carol INVITE, dave MESSAGE".
  std::string accept_all();
  /// The requests that accept_all() last listed.
  std::vector<SentPtr> seen;
};

bool refused_with(const GivenPtr& given, int status, WarningCode code);

}  // namespace iwf::test
