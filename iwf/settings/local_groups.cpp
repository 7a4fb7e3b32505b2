#include "iwf/settings/local_groups.hpp"

#include <array>

namespace iwf::settings {
namespace {

constexpr std::array any_type_keys{"members",       "affiliated",   "allow",
                                   "cancel_policy", "most_members", "call_limit"};
constexpr std::array prearranged_keys{"required",           "required_wait", "without_required",
                                      "least_members",      "may_not_start", "may_not_join",
                                      "ends_with_initiator"};

Result<McpttId> listed_once(std::set<McpttId>& seen, const Value& value) {
  auto id = as_uri<McpttId>(value);
  if (!id || seen.insert(*id).second) return id;
  return Error{in_quotes(id->str()) + " is listed twice"};
}

auto duration_within(Duration least, Duration most, bool may_be_off) {
  return [=](const Value& value) {
    return as_timer(value, {{}, nullptr, least, most, may_be_off});
  };
}

class MemberLists {
 public:
  MemberLists(const Section& section, GroupSettings& group, Names& users) : section_(section) {
    sound_ = section.read_list("members", group.members, [&](const Value& value) {
      auto id = listed_once(members_, value);
      if (!id) return id;
      const auto user = users.find(id->str());
      return user ? id : user.error();
    });
  }

  bool sound() const { return sound_; }

  /// A list of some of the members.
  void read(std::string_view key, std::vector<McpttId>& target) const {
    std::set<McpttId> seen;
    section_.read_list(key, target, [&](const Value& value) {
      auto id = listed_once(seen, value);
      if (!id || !sound_ || members_.contains(*id)) return id;
      return Result<McpttId>(Error{in_quotes(id->str()) + " is not in this group's members"});
    });
  }

 private:
  const Section& section_;
  std::set<McpttId> members_;
  bool sound_ = false;
};

void read_prearranged(const Section& section, GroupSettings& group, const MemberLists& lists) {
  CallRules& calls = group.calls;
  lists.read("required", calls.required);
  lists.read("may_not_start", calls.may_not_start);
  lists.read("may_not_join", calls.may_not_join);
  section.read("required_wait", calls.required_wait, duration_within(100ms, 30s, false));
  section.read("without_required", calls.abandon_without_required,
               one_of<bool>({{"proceed", false}, {"abandon", true}}));
  section.read("ends_with_initiator", calls.ends_with_initiator, as_boolean);
  section.read("least_members", calls.least_members,
               [](const Value& value) { return as_number(value, 0); });
  if (lists.sound() && calls.least_members > std::min(group.members.size(), calls.most_members)) {
    section.complain("least_members", "no call could have so many members");
  }
}

}  // namespace

void read_local_group(const Section& section, GroupSettings& group, Names& users, bool type_known) {
  const MemberLists lists(section, group, users);
  lists.read("affiliated", group.affiliated);

  // A group allows a state to begin. Who may end it is in the user's profile.
  group.allow = {Right::alert, Right::emergency, Right::imminent_peril};
  section.read_list("allow", group.allow,
                    one_of<Right>({{"alert", Right::alert},
                                   {"emergency", Right::emergency},
                                   {"imminent_peril", Right::imminent_peril}}));
  section.read("cancel_policy", group.only_initiator_cancels,
               one_of<bool>({{"anyone", false}, {"initiator", true}}));
  section.read("most_members", group.calls.most_members,
               [](const Value& value) { return as_number(value, 1); });

  // TS 24.379 6.3.3.5: a prearranged call has a limit, and a chat may.
  const bool chat = type_known && group.type == GroupType::chat;
  group.calls.limit = chat ? timer_off : 1h;
  section.read("call_limit", group.calls.limit, duration_within(1s, 168h, true));
  if (!chat) return read_prearranged(section, group, lists);
  for (const auto* key : prearranged_keys) {
    section.refuse(key, R"(applies only to a group of type "prearranged")");
  }
}

void refuse_local_keys(const Section& section) {
  constexpr auto reason = R"(applies only with home = "local"; this group's peer decides it)";
  for (const auto* key : any_type_keys) section.refuse(key, reason);
  for (const auto* key : prearranged_keys) section.refuse(key, reason);
}

}  // namespace iwf::settings
