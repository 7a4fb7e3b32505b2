#include "iwf/trace/sieve.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"

namespace iwf::trace {
namespace {

/// Enough for the answers to a fan-out of some thousands.
constexpr std::size_t most_passed = 16384;

/// The SIP URIs in XML or in headers. It is much cheaper than parsing, and works on a body that
/// cannot be parsed.
std::vector<McpttId> uris_in(std::string_view text) {
  std::vector<McpttId> found;
  for (auto at = text.find(':'); at != text.npos; at = text.find(':', at + 1)) {
    const std::size_t scheme = at >= 4 && (text[at - 1] | 0x20) == 's' ? 4 : 3;
    if (at < scheme || !mcptt::text::equal_ignoring_case(text.substr(at - scheme, 3), "sip"))
      continue;
    const auto start = at - scheme;
    at = std::min(text.find_first_of("<>\" \t\r\n", at), text.size());
    std::string uri(text.substr(start, at - start));
    if (start > 0 && text[start - 1] == '\'') uri.erase(std::min(uri.rfind('\''), uri.size()));
    for (const auto& [entity, character] : {std::pair("&apos;", "'"), std::pair("&amp;", "&")}) {
      for (auto place = uri.find(entity); place != uri.npos; place = uri.find(entity, place + 1)) {
        uri.replace(place, std::string_view(entity).size(), character);
      }
    }
    if (auto id = McpttId::parse(uri)) found.push_back(std::move(*id));
  }
  return found;
}

std::string group_on(const std::optional<radio::Channel>& channel, const Names& names) {
  const auto found = channel ? names.by_channel.find(*channel) : names.by_channel.end();
  return found == names.by_channel.end() ? "" : found->second->id.str();
}

}  // namespace

Names::Names(const Settings& all) : settings(all), directory(all) {
  for (const auto& group : all.groups) {
    by_channel.emplace(group.channel, &group);
    by_id.emplace(group.id.str(), &group);
  }
}

std::optional<RadioId> Names::radio_of(const McpttId& id) const {
  for (std::size_t at = 0; at < settings.adapters.size(); ++at) {
    if (const auto radio = directory.radio_of(AdapterId{at}, id)) return radio;
  }
  return std::nullopt;
}

Result<Sieve> Sieve::make(const TraceFilter& filter, const Names& names) {
  Sieve sieve;
  std::optional<Error> error;
  if (!filter.group.empty()) error = sieve.choose_group(filter.group, names.settings);
  if (!error && !filter.radio.empty()) error = sieve.choose_radio(filter.radio, names);
  if (error) return *error;
  return sieve;
}

std::optional<Error> Sieve::choose_group(const std::string& word, const Settings& settings) {
  const auto id = GroupId::parse(word);
  const auto talkgroup = mcptt::text::number<std::uint32_t>(word);
  for (const auto& group : settings.groups) {
    if (id ? group.id != *id : talkgroup != number(group.channel.talkgroup)) continue;
    if (!group_.empty()) {
      return Error{fmt::format("several adapters have talkgroup {}; give the group's ID", word)};
    }
    group_ = group.id.str();
    group_adapter_ = group.channel.adapter;
  }
  if (group_.empty()) return Error{fmt::format(R"(no group has the ID or talkgroup "{}")", word)};
  return std::nullopt;
}

std::optional<Error> Sieve::choose_radio(const std::string& word, const Names& names) {
  const auto id = McpttId::parse(word);
  const auto on_air = mcptt::text::number<std::uint32_t>(word);
  if (!id && !on_air) {
    return Error{fmt::format(R"("{}" is neither a radio's number nor an MCPTT ID)", word)};
  }
  if (id) ids_.insert(*id);
  std::optional<RadioId> everywhere = on_air ? std::optional(RadioId{*on_air}) : std::nullopt;
  for (const auto& user : names.settings.users) {
    if (user.radio_id == RadioId::unidentified) continue;
    if (id ? user.id != *id : user.radio_id != everywhere) continue;
    ids_.insert(user.id);
    everywhere = user.radio_id;
  }
  for (std::size_t at = 0; at < names.settings.adapters.size(); ++at) {
    const AdapterId adapter{at};
    const auto radio = everywhere ? everywhere : names.directory.radio_of(adapter, *id);
    if (!radio) continue;
    radios_.emplace(adapter, *radio);
    if (const auto own = on_air ? names.directory.id_of(adapter, *radio) : std::nullopt)
      ids_.insert(*own);
  }
  return std::nullopt;
}

std::optional<Subject> Sieve::pass(const Step& step, const Names& names) {
  if (const auto* const message = step.as<SipMessage>()) return pass_sip(step, *message, names);
  // Nobody has looked whose messages these were.
  if (step.as<Gap>() && !step.channel) return Subject{};
  if (const auto* const link = step.as<radio::LinkState>()) {
    if (!group_.empty() && link->adapter != group_adapter_) return std::nullopt;
    return Subject{};
  }
  return pass_event(step, names);
}

std::optional<Subject> Sieve::pass_event(const Step& step, const Names& names) {
  Subject subject{group_on(step.channel, names)};
  if (!group_.empty() && subject.group != group_) return std::nullopt;

  const auto* const position = step.as<radio::PositionReport>();
  const AdapterId adapter = position ? position->adapter : step.channel.value().adapter;
  bool named = false;
  std::visit(
      [&](const auto& what) {
        if constexpr (requires { what.radio; }) subject.radio = what.radio;
        if constexpr (requires { what.user; }) {
          named = ids_.contains(what.user);
          if (subject.radio == RadioId::unidentified) subject.radio.reset();
        }
      },
      step.what);
  if (const auto* const floor = step.as<FloorDatagram>()) {
    named = std::any_of(ids_.begin(), ids_.end(), [&](const McpttId& id) {
      return floor->packet.bytes.find(id.str()) != std::string::npos;
    });
  }
  const bool on_line = step.channel && step.channel->is_private();
  named = named || (subject.radio && is_wanted(adapter, *subject.radio));
  // A talker is heard by all, but a result or an alert is its own radio's.
  const bool personal =
      !on_line && !step.as<radio::Talker>() && (subject.radio || step.as<radio::AlertChange>());
  if (on_line) subject.radio = step.channel->radio;
  if (radios_.empty() && ids_.empty()) return subject;

  if (named && (on_line || step.as<radio::Request>())) held_.insert(*step.channel);
  if (!named && !on_line && step.as<radio::Request>()) held_.erase(*step.channel);
  if (named || (!personal && takes_part(step.channel))) return subject;
  return std::nullopt;
}

std::optional<Subject> Sieve::pass_sip(const Step& step, const SipMessage& message,
                                       const Names& names) {
  const std::hash<std::string_view> hash;
  const auto known = [&](std::size_t key) {
    const auto found = passed_.find(key);
    return found == passed_.end() ? std::nullopt : std::optional(found->second);
  };
  auto subject = known(message.exchange);
  // A dialog has no channel while it is early, or if it is a subscription.
  const auto of_dialog = step.channel ? std::nullopt : known(hash(message.call_id));
  if (!subject) subject = weigh_sip(step, message.packet.bytes, names);
  if (!subject) subject = of_dialog;
  if (!subject) return std::nullopt;
  if (subject->group.empty() && of_dialog) subject->group = of_dialog->group;
  if (message.opens) {
    note(message.exchange, *subject);
    note(hash(message.call_id), *subject);
  }
  subject->again = !note(hash(message.packet.bytes), {});
  return subject;
}

std::optional<Subject> Sieve::weigh_sip(const Step& step, std::string_view bytes,
                                        const Names& names) {
  // The headers of a dialog name whoever began it, so they count only if the body names nobody.
  const auto head_end = std::min(bytes.find("\r\n\r\n"), bytes.size());
  auto uris = uris_in(bytes.substr(head_end));
  if (uris.empty()) uris = uris_in(bytes.substr(0, head_end));

  Subject subject{group_on(step.channel, names)};
  if (step.channel && step.channel->is_private()) subject.radio = step.channel->radio;
  bool named = false;
  for (const auto& uri : uris) {
    if (names.by_id.contains(uri.str())) {
      if (subject.group.empty() || uri.str() == group_) subject.group = uri.str();
      continue;
    }
    const bool wanted = ids_.contains(uri);
    named = named || wanted;
    if (const auto radio = wanted || !subject.radio ? names.radio_of(uri) : std::nullopt)
      subject.radio = radio;
  }
  if (!group_.empty() && subject.group != group_) return std::nullopt;
  if (named || (radios_.empty() && ids_.empty()) || takes_part(step.channel)) return subject;
  return std::nullopt;
}

bool Sieve::is_wanted(AdapterId adapter, RadioId radio) const {
  return radios_.contains({adapter, radio});
}

bool Sieve::takes_part(const std::optional<radio::Channel>& channel) const {
  if (!channel) return false;
  return held_.contains(*channel) ||
         (channel->is_private() && (is_wanted(channel->adapter, channel->radio) ||
                                    is_wanted(channel->adapter, channel->target)));
}

bool Sieve::note(std::size_t key, const Subject& subject) {
  if (!passed_.emplace(key, subject).second) return false;
  passed_by_age_.push_back(key);
  if (passed_by_age_.size() > most_passed) {
    passed_.erase(passed_by_age_.front());
    passed_by_age_.pop_front();
  }
  return true;
}

}  // namespace iwf::trace
