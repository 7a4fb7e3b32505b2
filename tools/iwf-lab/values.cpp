#include "tools/iwf-lab/values.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "mcptt/client_states.hpp"
#include "mcptt/text.hpp"

namespace iwf::lab {
namespace {

namespace text = mcptt::text;

struct Field {
  enum class Kind { word, user, users, location };

  std::string_view name;
  Kind kind;
  Words words;
};

template <typename Machine>
Field state_field(std::string_view name) {
  return {name, Field::Kind::word, {Machine::names.begin(), Machine::names.end()}};
}

std::vector<Field> fields_of(Subject subject) {
  using enum Field::Kind;
  if (subject == Subject::group) {
    return {{"call", word, {"true", "false"}},
            state_field<mcptt::Meg>("emergency"),
            state_field<mcptt::Mig>("imminent_peril"),
            {"alerts", users}};
  }
  if (subject == Subject::radio) {
    return {state_field<mcptt::Mea>("alert"), state_field<mcptt::Megc>("emergency_call"),
            state_field<mcptt::Migc>("imminent_peril_call")};
  }
  if (subject == Subject::call) {
    return {{"type", word, {"prearranged", "chat", "broadcast", "private", none}},
            {"state", word, {"calling", "ringing", "up", none}},
            {"role", word, {"controlling", "participating"}},
            {"priority", word, {"normal", "imminent_peril", "emergency"}},
            {"caller", user},
            state_field<mcptt::Mepp>("emergency"),
            state_field<mcptt::Mepc>("emergency_call"),
            state_field<mcptt::Mpea>("alert"),
            {"alerts", users}};
  }
  const Words indication{"true", "false", none};
  std::vector<Field> fields{{"emergency-ind", word, indication},
                            {"alert-ind", word, indication},
                            {"imminentperil-ind", word, indication}};
  if (subject == Subject::request) {
    fields.push_back({"user", user});
    fields.push_back({"originated-by", user});
    fields.push_back({"priority", word, {"normal", "imminent_peril", "emergency", none}});
    fields.push_back({"location", location});
    fields.push_back({"broadcast-ind", word, indication});
    fields.push_back({"answer-mode", word, {"automatic", "manual", "forced", none}});
  }
  return fields;
}

}  // namespace

bool Values::adapter_is_known() {
  if (!has("<adapter>")) return true;
  const auto adapter = sentence_.slots.at("<adapter>");
  Words adapters;
  for (const auto& entry : settings_.adapters) adapters.emplace_back(entry.name);
  return std::count(adapters.begin(), adapters.end(), adapter) != 0 ||
         fail(unknown("adapter", adapter, adapters), false);
}

const GroupSettings* Values::talkgroup() {
  const auto word = sentence_.slots.at("<talkgroup>");
  const auto adapter = has("<adapter>") ? sentence_.slots.at("<adapter>") : "";
  if (!adapter_is_known()) return nullptr;

  std::vector<const GroupSettings*> found;
  for (const auto& group : settings_.groups) {
    if (text::number<std::uint32_t>(word) == number(group.channel.talkgroup) &&
        (adapter.empty() || settings_.adapter(group.channel.adapter).name == adapter)) {
      found.push_back(&group);
    }
  }
  const auto refuse = [&](std::string_view cause) {
    return fail({fmt::format("talkgroup {} {}", word, cause)}, nullptr);
  };
  if (found.empty())
    return refuse("belongs to no [[group]] or [[talkgroups]] of the configuration");
  if (found.size() > 1) return refuse(R"(is on several adapters; add "on" and an adapter's name)");
  if (settings_.adapter(found[0]->channel.adapter).plugin != "sim") {
    return refuse(R"(is on an adapter whose plugin is not "sim")");
  }
  return found[0];
}

std::shared_ptr<const GroupSettings> Values::private_line() {
  const RadioId near = radio();
  const auto word = sentence_.slots.at("<user>");
  const bool is_name = word.find_first_of(":@") == std::string_view::npos;
  const McpttId far = is_name ? known_user(word) : identity(word);
  if (!adapter_is_known() || !errors.empty()) return nullptr;
  const auto entry = std::find_if(settings_.users.begin(), settings_.users.end(),
                                  [&](const UserSettings& one) { return one.id == far; });
  if (entry == settings_.users.end() || entry->radio_id == RadioId{}) {
    return fail({fmt::format("{} has no [[user]] with a radio_id", far.str())}, nullptr);
  }

  std::vector<AdapterId> found;
  for (std::size_t at = 0; at < settings_.adapters.size(); ++at) {
    const auto& adapter = settings_.adapters[at];
    const bool named = !has("<adapter>") || adapter.name == sentence_.slots.at("<adapter>");
    if (named && adapter.plugin == "sim") found.push_back(AdapterId{at});
  }
  if (found.empty()) return fail({R"(a line needs an adapter whose plugin is "sim")"}, nullptr);
  if (found.size() > 1) {
    return fail({R"(there are several "sim" adapters; add "on" and an adapter's name)"}, nullptr);
  }
  const auto id = identity(fmt::format("{}@{}", number(near), settings_.adapter(found[0]).domain));
  return std::make_shared<GroupSettings>(line_between(found[0], near, id, *entry));
}

void Values::check_ends() {
  if (!channel().is_private() || !errors.empty()) return;
  const bool other_radio = has("<radio>") && radio() != channel().radio;
  if (other_radio || (has("user") && user() != user_of(*group_))) {
    errors.push_back({fmt::format("the line is between radio {} and {}", number(channel().radio),
                                  user_of(*group_).str())});
  }
}

RadioId Values::radio() {
  const auto word = sentence_.slots.at("<radio>");
  if (const auto id = text::number<std::uint32_t>(word)) return RadioId{*id};
  return fail({fmt::format(R"("{}" is not a radio's number)", word)}, RadioId{});
}

const Seat& Values::member() {
  if (member_) return *member_;
  // Without a group that has members, the line's mistake is another one.
  if (!group_ || group_->home) return member_.emplace();
  const auto mistakes = errors.size();
  const auto id = user("<member>");
  member_ = seat_of(id, settings_);
  if (member_) return *member_;
  if (errors.size() == mistakes) {
    errors.push_back({fmt::format("{} has no [[user]] in the configuration", id.str())});
  }
  return member_.emplace();
}

McpttId Values::known_user(std::string_view name) {
  const auto found = users_named(name, settings_);
  if (found.size() == 1) return found.front();
  if (!found.empty()) {
    return fail({fmt::format(R"(several users are named "{}"; add "@" and the domain)", name)},
                McpttId{});
  }
  if (settings_.users.empty()) return fail({"the configuration has no [[user]]"}, McpttId{});
  Words names;
  for (const auto& entry : settings_.users) names.push_back(entry.id.user());
  return fail(unknown("user", name, names), McpttId{});
}

McpttId Values::identity(std::string_view word) {
  const bool is_name =
      word.find_first_of(":@") == std::string_view::npos && !text::number<std::uint32_t>(word);
  if (is_name && group_ && (!group_->home || channel().is_private())) return known_user(word);

  std::string uri(word);
  if (word.find(':') == std::string_view::npos) {
    std::string_view domain = settings_.domain;
    if (group_) {
      domain = text::number<std::uint32_t>(word) ? settings_.adapter(channel().adapter).domain
                                                 : group_->id.domain();
    }
    uri = word.find('@') == std::string_view::npos ? fmt::format("sip:{}@{}", word, domain)
                                                   : "sip:" + uri;
  }
  const auto id = McpttId::parse(uri);
  if (id) return *id;
  return fail({fmt::format(R"("{}" names no user: {})", word, id.error().message)}, McpttId{});
}

Position Values::point(std::string_view word) {
  const auto [north, east] = text::cut(word, ',');
  const auto latitude = text::number<double>(north);
  const auto longitude = text::number<double>(east);
  if (!latitude || !longitude) {
    return fail({fmt::format(R"("{}" is not a location; write degrees as 51.5074,-0.1278)", word)},
                Position{});
  }
  const auto coded = Position::from_degrees(*latitude, *longitude);
  return coded ? *coded : fail(coded.error(), Position{});
}

std::optional<Position> Values::position() {
  if (!has("<location>")) return std::nullopt;
  return point(sentence_.slots.at("<location>"));
}

int Values::status(int lowest, int unstated) {
  if (!has("<status>")) return unstated;
  const auto word = sentence_.slots.at("<status>");
  if (const auto code = text::number<int>(word); code >= lowest && code <= 699) return *code;
  return fail({fmt::format(R"("{}" is not a SIP status from {} to 699)", word, lowest)}, unstated);
}

std::optional<mcptt::WarningCode> Values::warning() {
  if (!has("<warning>")) return std::nullopt;
  const auto word = sentence_.slots.at("<warning>");
  if (const auto code = text::number<unsigned>(word); code >= 100U && code <= 999U) {
    return mcptt::WarningCode{*code};
  }
  return fail({fmt::format(R"("{}" is not a warning's number from 100 to 999)", word)},
              std::nullopt);
}

Duration Values::seconds() {
  const auto word = sentence_.slots.at("<number>");
  if (const auto count = text::number<double>(word); count > 0 && count <= 3600) {
    return std::chrono::duration_cast<Duration>(*count * 1.0s);
  }
  return fail({fmt::format(R"("{}" is not a number above 0 and up to 3600)", word)}, Duration{});
}

Sound Values::sound() {
  auto sound = has("<text>")
                   ? synthesize(std::string(sentence_.slots.at("<text>")))
                   : read_wav(std::filesystem::path(folder_) / sentence_.slots.at("<file>"));
  return sound ? std::move(*sound) : fail(sound.error(), Sound{});
}

Facts Values::fields(Subject subject) {
  const auto known = fields_of(subject);
  Words names;
  for (const auto& field : known) names.push_back(field.name);

  const auto value_of = [&](const Field& field, std::string_view word) {
    auto lower = text::lower(word);
    if (field.kind == Field::Kind::word) {
      if (std::count(field.words.begin(), field.words.end(), lower) != 0) return lower;
      return fail(unknown(fmt::format("value of {}", field.name), word, field.words), lower);
    }
    if (lower == none) return lower;
    if (word.empty()) return fail({fmt::format("{} has no value", field.name)}, lower);
    if (field.kind == Field::Kind::location) return fact_of(point(word));
    if (field.kind == Field::Kind::user) return identity(word).str();
    std::vector<std::string> users;
    for (const auto item : text::split(word, ",")) users.push_back(identity(item).str());
    return fact_of(std::move(users));
  };

  Facts facts;
  std::set<std::string> given;
  for (const auto word : sentence_.fields) {
    const auto [written, value] = text::cut(word, '=');
    const auto name = text::lower(written);
    const auto place = std::find(names.begin(), names.end(), name);
    if (place == names.end()) {
      errors.push_back(unknown("field", written, names));
    } else if (!given.insert(name).second) {
      errors.push_back({fmt::format("{} is given twice", name)});
    } else {
      facts.add(name, value_of(known[place - names.begin()], value));
    }
  }
  return facts;
}

}  // namespace iwf::lab
