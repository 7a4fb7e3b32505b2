#include "tests/controlling/home.hpp"

namespace iwf::test {

Settings home_settings(const std::function<void(Settings&, GroupSettings&)>& change) {
  using enum Right;
  const Rights all{alert,          cancel_alert,         Right::emergency, cancel_emergency,
                   imminent_peril, cancel_imminent_peril};
  Settings settings = usual_settings();
  settings.adapters[0].profile = {all, "Radio Corps"};
  GroupSettings group{.allow = all};
  for (const std::string name : {"alice", "bob", "carol", "dave", "erin"}) {
    settings.users.push_back(
        {user(name), {}, {name == "dave" ? Rights{alert, cancel_alert} : all, "Fire & Rescue"}});
    group.members.push_back(user(name));
    if (name != "erin") group.affiliated.push_back(user(name));
  }
  if (change) change(settings, group);
  for (const unsigned number : {rescue, medics}) {
    group.id = GroupId(radio_id(number));
    group.type = number == rescue ? GroupType::chat : GroupType::prearranged;
    group.channel = {{}, Talkgroup{number}};
    settings.groups.push_back(group);
  }
  return settings;
}

Home::Home(Settings chosen, unsigned number, Store* store) : Rig(std::move(chosen), store) {
  talkgroup = number;
}

Request Home::invitation(const std::string& name, Info info,
                         std::optional<Priority> priority) const {
  info.request_uri = Uri(group_id());
  if (!info.calling_user) info.calling_user = user(name);
  Request request{
      Method::invite, signalling::service_headers(Uri(user("participating"))), {peer_sdp(), info}};
  request.headers.contact = signalling::Contact{};
  request.headers.priority = priority;
  request.headers.supported = {.timer = true, .reliable = true};
  return request;
}

GivenPtr Home::send(const std::string& name, const Request& request) {
  const auto known = dialogs.find(name);
  auto given = known == dialogs.end() ? stack.give(request, settings.controlling_psi)
                                      : stack.give(request, known->second);
  if (given->status() < 300) dialogs[name] = given->dialog;
  if (given->status() == 200) given->ack();
  return given;
}

GivenPtr Home::message(const std::string& name, const Info& info,
                       const std::optional<Position>& position) {
  Request request = invitation(name, info, std::nullopt);
  request.method = Method::message;
  request.body.sdp.reset();
  if (position) request.body.location = {.position = position};
  return stack.give(request, settings.controlling_psi);
}

void Home::join(std::initializer_list<const char*> names) {
  for (const char* name : names) REQUIRE(invite(name)->status() == 200);
}

void Home::leave(const std::string& name) {
  hang_up(dialogs.extract(name).mapped());
}

SentPtr Home::to(const std::string& name, Method method) {
  const auto found = std::find_if(stack.sent.begin(), stack.sent.end(), [&](const SentPtr& sent) {
    return sent->method == method && sent->info().request_uri == Uri(user(name));
  });
  REQUIRE_MESSAGE(found != stack.sent.end(), "nothing for ", name);
  auto request = *found;
  stack.sent.erase(found);
  if (request->starts_dialog) dialogs[name] = request->dialog;
  return request;
}

std::string Home::accept_all() {
  std::string list;
  seen.clear();
  while (!silent()) {
    const auto request = seen.emplace_back(stack.sent.front());
    stack.sent.pop_front();
    const std::string member(request->info().request_uri.value_or(Uri()).user());
    const bool again = request->method == Method::invite && !request->starts_dialog;
    if (request->starts_dialog) dialogs[member] = request->dialog;
    list += list.empty() ? "" : ", ";
    list += (member.empty() ? "" : member + " ") + (again ? "re-" : "");
    list += name(request->method);
    accept(request);
  }
  return list;
}

bool refused_with(const GivenPtr& given, int status, WarningCode code) {
  return given->status() == status && given->last().headers.warns(code);
}

}  // namespace iwf::test
