// Who belongs to a group, and who is affiliated.
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

void Group::seat(const Users& users) {
  std::map<McpttId, Member*> known;
  for (Member& member : members_) known.emplace(member.user().id, &member);
  by_id_.clear();
  by_domain_.clear();
  for (const McpttId& id : settings_.members) {
    Member*& member = known[id];
    if (!member) {
      member = &members_.emplace_back(static_cast<Member::Host&>(*this), users.at(id));
      ++census_.at(static_cast<std::size_t>(Presence::absent));
    }
    // A group that waits for its change may still have a member who is no user any more.
    if (const auto user = users.find(id); user != users.end()) member->set_user(user->second);
    by_id_.emplace(id, member);
    if (!member->user().speaks_for.empty()) by_domain_.emplace(member->user().speaks_for, member);
  }
}

/// What the configuration says of affiliation is not stored, as at a start.
void Group::follow_settings(const GroupSettings& before, const Users& users) {
  seat(users);
  if (before == settings_) return;
  reporter_.concerning({});
  const std::set was(before.affiliated.begin(), before.affiliated.end());
  const std::set is(settings_.affiliated.begin(), settings_.affiliated.end());
  // Those who come go first, so that a call is not ended for a moment's lack of members.
  for (const McpttId& id : is) {
    if (!was.contains(id)) change_affiliation(*by_id_.at(id), true);
  }
  for (Member& member : members_) {
    const McpttId& id = member.user().id;
    const bool gone = !by_id_.contains(id);
    if (gone || (was.contains(id) && !is.contains(id))) change_affiliation(member, false);
    if (gone) member.forget();
  }
  review();
}

Member* Group::member_for(const McpttId& user) {
  if (const auto found = by_id_.find(user); found != by_id_.end()) return found->second;
  const auto found = by_domain_.find(user.domain());
  return found == by_domain_.end() ? nullptr : found->second;
}

void Group::set_affiliated(Member& member, bool affiliated) {
  if (member.affiliated == affiliated) return;
  services_.keeper.note({settings_.id, member.user().id, affiliated});
  change_affiliation(member, affiliated);
}

void Group::change_affiliation(Member& member, bool affiliated) {
  if (std::exchange(member.affiliated, affiliated) == affiliated) return;
  reporter_.log(Severity::info, "member",
                member.user().id.str() + (affiliated ? " affiliated" : " de-affiliated"));
  if (affiliated) {
    bring_up_to_date(member, true);
    member.advance(true);
  } else {
    member.forget();  // 10.1.1.4.4.3
    if (call_ && state_.priority == Priority::normal &&
        this->affiliated() < settings_.calls.least_members) {
      release("too few members are affiliated");
    }
  }
  review();
}

/// TS 24.379 12.1.3.4, and late entry (10.1.1.4.6).
void Group::bring_up_to_date(Member& member, bool priority_too) {
  for (const auto& [owner, change] : state_.alerts) member.news.add_alert(change, false);
  for (const auto& [radio, second] : unheard_seconds_) member.news.add_second(second.change);
  if (priority_too && state_.priority != Priority::normal)
    member.news.repeat_priority(state_.cause);
  const bool gathers =
      settings_.type == GroupType::prearranged || state_.priority != Priority::normal;
  if (announced() && gathers) invite_if_room(member);
}

}  // namespace iwf::controlling
