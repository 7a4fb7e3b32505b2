// Broadcast group calls (TS 24.379 4.12).
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

/// Before anybody is invited or given the floor.
void Group::note_broadcast(const Change& change, bool starts, const Radio* radio) {
  if (starts && starts_broadcast(settings_, change.broadcast, change.before, change.after)) {
    return reporter_.broadcast(
        Broadcast{change.by, radio ? std::optional(radio->number) : std::nullopt});
  }
  if (change.seconded || change.after > change.before) reporter_.note_call_for_help(change.by);
}

/// For an INVITE that is no call for help.
std::optional<signalling::Response> Group::bar_to_broadcast(const McpttId& caller,
                                                            const mcptt::Info& info) const {
  const auto& running = reporter_.broadcast();
  if (info.broadcast != true || (running && running->originator == caller)) return std::nullopt;
  const char* const cause = settings_.type == GroupType::chat ? "a chat group having no broadcasts"
                            : state_.priority != Priority::normal ? "a call for help in the group"
                            : announced()                         ? "another call in the group"
                                                                  : nullptr;
  if (!cause) return std::nullopt;
  return signalling::refusal(403, mcptt::Warning::not_allowed(cause));
}

/// A call for help goes on as an ordinary call.
void Group::end_broadcast(const std::string& why) {
  if (state_.priority == Priority::normal) release(why);
  reporter_.broadcast(std::nullopt);
}

}  // namespace iwf::controlling
