#include "iwf/status/protocol.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "iwf/status/event_text.hpp"
#include "mcptt/text.hpp"

namespace iwf::status {
namespace {

using Json = nlohmann::ordered_json;

/// ASCII, so that a line is safe on a terminal. Bytes that are not UTF-8 become U+FFFD.
std::string line_of(const Json& object) {
  return object.dump(-1, ' ', true, Json::error_handler_t::replace) + '\n';
}

Json list_of(const std::vector<McpttId>& users) {
  auto list = Json::array();
  for (const auto& user : users) list.push_back(user.str());
  return list;
}

/// To a tenth of a metre, which is finer than the coding.
void add_position(Json& object, const Position& position) {
  const auto rounded = [](double degrees) { return std::round(degrees * 1e6) / 1e6; };
  object["latitude"] = rounded(position.latitude());
  object["longitude"] = rounded(position.longitude());
}

Json list_of(const std::vector<AlertView>& alerts) {
  auto list = Json::array();
  for (const auto& alert : alerts) {
    Json object{{"user", alert.user.str()}};
    if (alert.position) add_position(object, *alert.position);
    if (alert.since != WallTime()) object["since"] = utc_text(alert.since);
    list.push_back(std::move(object));
  }
  return list;
}

Json object_of(const CallView& call) {
  Json object{{"type", call.type},
              {"state", call.state},
              {"role", call.role},
              {"adapter", call.adapter},
              {"priority", mcptt::name(call.priority)},
              {"caller", call.caller.str()}};
  if (call.since) object["since"] = utc_text(*call.since);
  if (call.group) {
    object.update({{"group", call.group->str()}, {"talkgroup", number(call.talkgroup)}});
  } else {
    object.update({{"radio", number(call.radio)},
                   {"target", number(call.target)},
                   {"user", call.user.str()},
                   {"emergency", call.emergency},
                   {"emergency_call", call.emergency_call},
                   {"alert", call.alert},
                   {"alerts", list_of(call.alerts)},
                   {"undelivered", call.undelivered}});
  }
  return object;
}

Json object_of(const Event& event, std::chrono::system_clock::time_point time) {
  Json object{{"time", utc_text(time)},
              {"severity", name(event.severity)},
              {"kind", event.kind},
              {"text", event.text}};
  if (event.group) object["group"] = event.group->str();
  if (event.radio) object["radio"] = number(*event.radio);
  if (!event.call_id.empty()) object["call_id"] = event.call_id;
  for (const auto& detail : event.details) {
    std::visit([&](const auto& value) { object[std::string(detail.name)] = value; }, detail.value);
  }
  return object;
}

Reply list_groups(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& group : sources.overview.groups()) {
    rows.push_back({{"id", group.id.str()},
                    {"adapter", group.adapter},
                    {"talkgroup", number(group.talkgroup)},
                    {"role", group.role},
                    {"call", group.call},
                    {"emergency", group.emergency},
                    {"imminent_peril", group.imminent_peril},
                    {"alerts", list_of(group.alerts)},
                    {"undelivered", group.undelivered},
                    {"initiators", list_of(group.initiators)},
                    {"affiliation", group.affiliation},
                    {"alert_details", list_of(group.alert_details)}});
  }
  return {line_of({{"ok", true}, {"groups", std::move(rows)}})};
}

Reply list_radios(const Sources& sources, const Json& /*request*/) {
  std::map<std::pair<std::string, RadioId>, PositionView> places;
  for (const auto& place : sources.overview.positions())
    places[{place.adapter, place.radio}] = place;
  auto rows = Json::array();
  for (const auto& radio : sources.overview.radios()) {
    rows.push_back({{"radio", number(radio.radio)},
                    {"adapter", radio.adapter},
                    {"talkgroup", number(radio.talkgroup)},
                    {"id", radio.id.str()},
                    {"emergency_state", radio.emergency_state},
                    {"alert", radio.alert},
                    {"emergency_call", radio.emergency_call},
                    {"imminent_peril_call", radio.imminent_peril_call},
                    {"name", radio.name}});
    const auto place = places.find({radio.adapter, radio.radio});
    if (place == places.end()) continue;
    add_position(rows.back(), place->second.position);
    rows.back()["position_age_ms"] = place->second.age / 1ms;
  }
  return {line_of({{"ok", true}, {"radios", std::move(rows)}})};
}

Reply list_calls(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& call : sources.overview.calls()) rows.push_back(object_of(call));
  return {line_of({{"ok", true}, {"calls", std::move(rows)}})};
}

Reply list_locations(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& place : sources.overview.positions()) {
    rows.push_back(
        {{"radio", number(place.radio)}, {"adapter", place.adapter}, {"id", place.id.str()}});
    add_position(rows.back(), place.position);
    rows.back()["age_ms"] = place.age / 1ms;
  }
  return {line_of({{"ok", true}, {"locations", std::move(rows)}})};
}

Reply list_counters(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& count : sources.overview.counts()) {
    rows.push_back({{"name", count.name}, {"value", count.value}, {"meaning", count.meaning}});
  }
  return {line_of({{"ok", true}, {"counters", std::move(rows)}})};
}

Reply list_alarms(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& alarm : sources.overview.alarms())
    rows.push_back({{"name", alarm.name}, {"text", alarm.text}});
  return {line_of({{"ok", true}, {"alarms", std::move(rows)}})};
}

Reply list_peers(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& peer : sources.overview.peers()) {
    rows.push_back({{"name", peer.name},
                    {"address", peer.address},
                    {"ip", peer.ip},
                    {"transport", peer.transport},
                    {"state", peer.state},
                    {"in_use", peer.in_use},
                    {"cause", peer.cause}});
  }
  return {line_of({{"ok", true}, {"peers", std::move(rows)}})};
}

Reply list_history(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  if (sources.history) {
    for (const auto& past : sources.history->latest())
      rows.push_back(object_of(past.event, past.time));
  }
  return {line_of({{"ok", true}, {"history", std::move(rows)}})};
}

Reply begin_watch(const Sources& /*sources*/, const Json& /*request*/) {
  return {line_of({{"ok", true}}), true};
}

Reply list_adapters(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& adapter :
       sources.controls ? sources.controls->adapters() : std::vector<AdapterView>()) {
    rows.push_back({{"name", adapter.name}, {"up", adapter.up}, {"detail", adapter.detail}});
  }
  return {line_of({{"ok", true}, {"adapters", std::move(rows)}})};
}

Result<CancelOrder> private_order(const std::string& group, const std::string& what,
                                  const std::string& user) {
  if (!group.empty()) return Error{R"(a private cancel has no "group")"};
  if (user.empty()) return Error{R"(a private cancel needs a "user")"};
  if (!what.empty() && what != "emergency" && what != "alert") {
    return Error{R"(in a private cancel, "what" is emergency or alert)"};
  }
  return CancelOrder{.emergency = what != "alert",
                     .peril = false,
                     .alerts = what != "emergency",
                     .user = user,
                     .private_lines = true};
}

Result<CancelOrder> order_in(const Json& request) {
  // A misspelt field must not widen a cancel to everything.
  std::map<std::string, std::string> fields{
      {"command", ""}, {"group", ""}, {"what", ""}, {"user", ""}};
  for (const auto& [key, value] : request.items()) {
    if (key == "private") {
      if (value.is_boolean()) continue;
      return Error{R"("private" must be true or false)"};
    }
    if (!fields.contains(key)) return Error{fmt::format(R"(cancel has no field "{}")", key)};
    if (value.is_string()) fields[key] = value;
    if (value.is_number_unsigned()) fields[key] = value.dump();
    if (fields[key].empty()) return Error{fmt::format(R"("{}" must be text or a number)", key)};
  }
  const std::string& user = fields["user"];
  if (request.value("private", false)) return private_order(fields["group"], fields["what"], user);
  const std::string what = fields["what"].empty() && !user.empty() ? "alert" : fields["what"];
  const auto covers = [&](std::string_view one) { return what.empty() || what == one; };
  const CancelOrder order{fields["group"], covers("emergency"), covers("imminent_peril"),
                          covers("alert"), user};
  if (order.group.empty()) return Error{R"(cancel needs a "group")"};
  if (!order.emergency && !order.peril && !order.alerts) {
    return Error{R"("what" is emergency, imminent_peril or alert)"};
  }
  if (!user.empty() && !order.alerts) return Error{"only an alert belongs to one user"};
  return order;
}

Reply run_cancel(const Sources& sources, const Json& request) {
  const auto order = order_in(request);
  if (!order) return {refusal_line(order.error().message)};
  const auto receipt =
      sources.controls ? sources.controls->cancel(*order) : Error{"there is no gateway"};
  if (!receipt) return {refusal_line(receipt.error().message)};
  return {line_of({{"ok", true},
                   {"group", receipt->group.str()},
                   {"done", receipt->done},
                   {"asked", receipt->asked},
                   {"order", receipt->order}})};
}

Reply begin_trace(const Sources& sources, const Json& request) {
  if (!sources.traces) return {refusal_line("there is no gateway")};
  const auto word = [&](const char* key) {
    const Json value = request.value(key, Json(""));
    return value.is_string() ? value.get<std::string>() : value.dump();
  };
  const TraceFilter filter{word("group"), word("radio"), word("packets") == "true"};
  return {.stream = [filter, traces = sources.traces](Tell tell) {
    return traces->follow(filter, std::move(tell));
  }};
}

struct Command {
  std::string_view name;
  Reply (*run)(const Sources&, const Json&);
};

constexpr auto commands = std::to_array<Command>({{"groups", list_groups},
                                                  {"radios", list_radios},
                                                  {"watch", begin_watch},
                                                  {"counters", list_counters},
                                                  {"alarms", list_alarms},
                                                  {"peers", list_peers},
                                                  {"history", list_history},
                                                  {"adapters", list_adapters},
                                                  {"cancel", run_cancel},
                                                  {"calls", list_calls},
                                                  {"locations", list_locations},
                                                  {"trace", begin_trace}});

Reply refuse_command(std::string_view cause) {
  std::string known;
  for (const auto& command : commands) {
    known += fmt::format("{}{}", known.empty() ? "" : ", ", command.name);
  }
  return {refusal_line(fmt::format("{}; the commands are {}", cause, known))};
}

}  // namespace

Reply answer(std::string_view request, const Sources& sources) {
  Json object;
  try {
    object = Json::parse(request);
  } catch (const Json::exception& fault) {
    // What stands before the "]" is the library's own number for the fault.
    const auto cause = mcptt::text::cut(fault.what(), ']').second;
    return {refusal_line(fmt::format("the line is not JSON: {}", cause))};
  }
  const auto wanted = object.find("command");
  if (wanted == object.end() || !wanted->is_string()) {
    return refuse_command(R"(a request is an object with a string "command")");
  }
  const auto& word = wanted->get_ref<const std::string&>();
  for (const auto& command : commands) {
    if (command.name == word) return command.run(sources, object);
  }
  return refuse_command(fmt::format(R"(unknown command "{}")", word));
}

std::string refusal_line(std::string_view cause) {
  return line_of({{"ok", false}, {"error", cause}});
}

std::string event_line(const Event& event, std::chrono::system_clock::time_point time) {
  return line_of(object_of(event, time));
}

std::string request_line(std::string_view command) {
  return line_of({{"command", command}});
}

std::optional<Error> refusal_in(std::string_view reply) {
  const auto object = Json::parse(reply, nullptr, false);
  const auto ok = object.find("ok");
  if (ok != object.end() && *ok == true) return std::nullopt;
  const auto cause = object.find("error");
  if (cause == object.end() || !cause->is_string()) return Error{"the reply is not one of iwfd's"};
  return Error{mcptt::text::printable(cause->get_ref<const std::string&>())};
}

}  // namespace iwf::status
