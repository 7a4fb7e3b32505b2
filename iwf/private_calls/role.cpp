#include "iwf/private_calls/role.hpp"

#include <fmt/core.h>

namespace iwf::private_calls {
namespace {

/// Long enough for the receipt of an alert's cancel to find its line.
constexpr Duration lull_time = 5s;

template <typename Id, typename Entries>
std::optional<Id> place_of(const Entries& entries, const std::string& name) {
  for (std::size_t at = 0; at < entries.size(); ++at) {
    if (entries[at].name == name) return Id{at};
  }
  return std::nullopt;
}

}  // namespace

Role::Role(const Services& services)
    : services_(services),
      numbers_(services.settings),
      links_up_(services.settings.adapters.size()),
      sweep_(services.scheduler) {}

Line* Role::find(radio::Channel channel) {
  const auto found = lines_.find(channel);
  return found == lines_.end() ? nullptr : &*found->second.line;
}

Result<Line*> Role::dial(radio::Channel channel) {
  if (const Party* const user = numbers_.party_at(channel.target)) {
    return open(channel.adapter, channel.radio, *user);
  }
  return Error{fmt::format("{}: no user has the radio_id {}",
                           mcptt::Warning::of(mcptt::WarningCode::callee_unknown).str(),
                           number(channel.target))};
}

/// Null if there is no number for the user.
Line* Role::open(AdapterId adapter, RadioId radio, const Party& user,
                 std::optional<RadioId> wanted) {
  const auto target = numbers_.hold(user, wanted);
  if (!target) return nullptr;
  const auto channel = radio::Channel::line(adapter, radio, *target);
  if (Line* const line = find(channel)) {
    numbers_.let_go(*target);
    return line;
  }
  Entry& entry = lines_[channel];
  entry.settings = Line::settings_for(services_.settings, channel, user.id);
  Line& line = entry.line.emplace(services_, entry.settings, user, static_cast<Line::Host&>(*this));
  by_ids_.emplace(std::pair(user.id, line.radio().id), &line);
  if (!links_up_.at(number(adapter))) line.on_link(false);
  note_lull(line);
  return &line;
}

/// The same radio's lines to other users that have a call.
std::vector<Line*> Role::others_of(const Line& line) {
  const radio::Channel own = line.channel();
  std::vector<Line*> others;
  if (own.radio == RadioId::unidentified) return others;
  for (auto at = lines_.lower_bound(radio::Channel::line(own.adapter, own.radio, {}));
       at != lines_.end() && at->first.adapter == own.adapter && at->first.radio == own.radio;
       ++at) {
    if (at->first != own && at->second.line->engagement()) others.push_back(&*at->second.line);
  }
  return others;
}

bool Role::make_room(const Line& line, Priority priority) {
  const auto others = others_of(line);
  const auto holds_on = [&](const Line* other) { return other->engagement() >= priority; };
  if (std::any_of(others.begin(), others.end(), holds_on)) return false;
  for (Line* const other : others) other->release("an emergency call came for the radio");
  return true;
}

void Role::turn_to(const Line& line) {
  for (Line* const other : others_of(line)) {
    if (other->engagement() == Priority::normal) other->release("the radio called somebody else");
  }
}

void Role::note_lull(const Line& line) {
  lulled_.insert(line.channel());
  if (!sweep_.running()) sweep_.start(lull_time, [this] { sweep(); });
}

void Role::sweep() {
  for (const radio::Channel channel : std::exchange(lulled_, {})) {
    Line* const line = find(channel);
    if (!line->unused()) continue;
    if (!line->can_go()) {
      note_lull(*line);
      continue;
    }
    auto named = by_ids_.lower_bound({line->user().id, line->radio().id});
    while (named->second != line) ++named;
    by_ids_.erase(named);
    lines_.erase(channel);
    numbers_.let_go(channel.target);
    services_.roster.forget(channel);
    services_.media.cue(channel, cue::CallPriority{});
  }
}

void Role::on_link(AdapterId adapter, bool up) {
  links_up_.at(number(adapter)) = up;
  for (auto& [channel, entry] : lines_) {
    if (channel.adapter == adapter) entry.line->on_link(up);
  }
}

std::vector<Line*> Role::lines_of(const std::string& user) {
  const CancelOrder anybody{.user = user};
  std::vector<Line*> found;
  for (auto& [channel, entry] : lines_) {
    Line& line = *entry.line;
    if (line.unused()) continue;
    if (anybody.covers(line.radio().id, channel.radio) || anybody.covers(line.user().id, {}))
      found.push_back(&line);
  }
  return found;
}

std::vector<const Line*> Role::lines() const {
  std::vector<const Line*> all;
  all.reserve(lines_.size());
  for (const auto& [channel, entry] : lines_) all.push_back(&*entry.line);
  return all;
}

std::optional<Error> Role::restore(const GroupRecord& record) {
  const LineRecord& kept = record.line.value();
  const Settings& all = services_.settings;
  const auto entry = numbers_.party_of(kept.user);
  const auto adapter = place_of<AdapterId>(all.adapters, kept.adapter);
  const auto peer = entry ? entry->peer : place_of<PeerId>(all.peers, kept.peer);
  if (!adapter) return Error{fmt::format("adapter {} is not in the configuration", kept.adapter)};
  if (!peer) return Error{fmt::format("peer {} is not in the configuration", kept.peer)};
  Line* const line =
      open(*adapter, kept.radio, entry.value_or(Party{kept.user, *peer}), kept.target);
  if (!line) return Error{"no spare number is left for the user"};
  line->restore(record);
  return std::nullopt;
}

void Role::shut_down() {
  for (auto& [channel, entry] : lines_) entry.line->shut_down();
  sweep_.stop();
}

std::vector<CallView> Role::view() const {
  std::vector<CallView> rows;
  for (const auto& [channel, entry] : lines_) {
    if (!entry.line->unused()) rows.push_back(entry.line->view());
  }
  return rows;
}

}  // namespace iwf::private_calls
