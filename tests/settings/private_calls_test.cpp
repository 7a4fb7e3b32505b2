#include "tests/settings/fixture.hpp"

namespace iwf::settings::test {
namespace {

using Modes = std::set<AnswerMode>;

std::string on_adapter(const std::string& keys, const std::string& plugin = "sim") {
  return with(site, "plugin = \"sim\"", "plugin = '" + plugin + "'\n" + keys);
}

std::string listed(const PrivateProfile::Users& users) {
  if (!users) return "everybody";
  std::string text;
  for (const auto& user : *users) text += std::string(user.user()) + ' ';
  return text;
}

std::string plugin_keys_in(const Settings& settings) {
  std::string text;
  for (const auto& key : settings.adapters.at(0).plugin_settings)
    text += key.key + '=' + key.value + ' ';
  return text;
}

}  // namespace

TEST_CASE_FIXTURE(Folder, "when no key of private calls is set then everybody may call everybody") {
  const auto settings = good(site + "[[radio]]\nnumber = 7");
  const auto& profile = settings.users.at(0).profile.private_calls;
  CHECK(profile.may_call == Modes{AnswerMode::automatic, AnswerMode::manual});
  CHECK((profile.may_be_called && !profile.callees && !profile.callers));
  CHECK((!profile.alert_recipients && !profile.emergency_recipients));
  CHECK(settings.adapters.at(0).profile.allow.contains(Right::cancel_emergency_private));
  CHECK(!settings.radios.at("radio.example").at(RadioId{7}).private_calls);
  CHECK((!settings.private_calls_at_peer && !settings.groups.at(0).broadcast));
}

TEST_CASE_FIXTURE(Folder, "when a user has keys of private calls then they are read") {
  const auto profile = good(site + R"(allow = "emergency_private"
speaks_for = "far.example"
private_calls = []
may_be_called = false
callees = ["sip:150@radio.example", "sip:7@radio.example", "sip:e8@radio.example"]
callers = []
alert_recipients = "sip:gateway@radio.example"
emergency_recipients = ["sip:any@far.example", "sip:pilot@county.example"]
[[radio]]
number = 7
[[radio]]
number = 8
id = "sip:e8@radio.example")")
                           .users.at(0)
                           .profile;
  const auto& calls = profile.private_calls;
  CHECK(profile.allow == Rights{Right::emergency_private});
  CHECK((calls.may_call.empty() && !calls.may_be_called));
  CHECK(listed(calls.callees) == "150 7 e8 ");
  CHECK(listed(calls.callers) == "");
  CHECK(listed(calls.alert_recipients) == "gateway ");
  CHECK(listed(calls.emergency_recipients) == "any pilot ");
}

TEST_CASE_FIXTURE(Folder,
                  "when a radio has keys of private calls then they lie over its adapter's") {
  const auto settings = good(
      on_adapter("private_calls = ['manual', 'forced']\ncall_mode = 'forced'\n"
                 "answer_mode = 'manual'\ncallees = 'sip:pilot@county.example'\ncallers = []") +
      "[[radio]]\nnumber = 7\nprivate_calls = 'manual'\ncallees = 'sip:100@radio.example'");
  const auto& usual = settings.adapters.at(0).profile.private_calls;
  CHECK((usual.calls == AnswerMode::forced && listed(usual.callees) == "pilot "));
  CHECK(plugin_keys_in(settings) == "");
  const auto own = settings.radios.at("radio.example").at(RadioId{7}).private_calls;
  REQUIRE(own);
  CHECK((own->calls == AnswerMode::manual && own->answers == AnswerMode::manual));
  CHECK((listed(own->callees) == "100 " && listed(own->callers).empty()));
}

TEST_CASE_FIXTURE(Folder, "when a radio's adapters differ then it must name one") {
  const auto text =
      site +
      "[[adapter]]\nname = 'vale'\nplugin = 'sim'\nanswer_mode = 'manual'\n[[radio]]\nnumber = 7\n";
  CHECK(report(text) == "");
  only_problem(text + "callers = []", 44, R"(adapters "hill" and "vale" differ)");
  const auto radios = good(text + "callers = []\nadapter = 'vale'").radios.at("radio.example");
  CHECK(radios.at(RadioId{7}).private_calls->answers == AnswerMode::manual);
}

TEST_CASE_FIXTURE(Folder, "when an outside plugin has a key of the same name then it gets it") {
  const auto unknown =
      good(on_adapter("a = 1\ncall_mode = 'trunked'\nanswer_mode = 'manual'", "acme"));
  CHECK(plugin_keys_in(unknown) == "a=1 call_mode=trunked answer_mode=manual ");
  CHECK(unknown.adapters.at(0).profile.private_calls.answers == AnswerMode::automatic);

  const auto known = load_settings(path + "/iwf.toml", [](const std::string& plugin) {
    CHECK(plugin == "acme");
    return std::set<std::string>{"a", "call_mode"};
  });
  REQUIRE(known);
  CHECK(plugin_keys_in(*known) == "a=1 call_mode=trunked ");
  CHECK(known->adapters.at(0).profile.private_calls.answers == AnswerMode::manual);
}

TEST_CASE_FIXTURE(Folder,
                  "when private calls have a home and a group broadcasts then both are read") {
  const auto settings = good(with(site, "talkgroup = 1", "talkgroup = 1\nbroadcast = true") +
                             "[private_calls]\nhome = 'peer'\nspare_numbers = '900-909'");
  CHECK((settings.private_calls_at_peer && settings.groups.at(0).broadcast));
  CHECK((settings.spare_numbers.first == 900 && settings.spare_numbers.last == 909));
}

TEST_CASE_FIXTURE(Folder,
                  "when a radio_id is among the default spare numbers then it still loads") {
  CHECK(report(site + "radio_id = 16776001") == "");
}

TEST_CASE_FIXTURE(Folder, "when a key of private calls is wrong then one message names the cause") {
  only_problem(site + "callees = 'sip:pilto@county.example'", 38,
               R"(mean "sip:pilot@county.example"?)");
  only_problem(site + "callers = 'sip:150@radoi.example'", 38, R"(mean "sip:150@radio.example"?)");
  only_problem(site + "speaks_for = 'far.example'\ncallers = 'sip:x@fra.example'", 39,
               R"(mean "sip:x@far.example"?)");
  only_problem(site + "alert_recipients = 'sip:250@radio.example'", 38, "no radio and no [[user]]");
  only_problem(site + "callees = 'sip:150@radio.example'\n[[radio]]\nnumber = 150\nid = 'sip:e@x'",
               38, "no radio");
  only_problem(site + "private_calls = ['manaul']", 38, R"(did you mean "manual"?)");
  only_problem(site + "call_mode = 'manual'", 38, "belongs in [[adapter]] or [[radio]]");
  only_problem(on_adapter("call_mode = 'forced'"), 19, "not in private_calls");
  only_problem(on_adapter("answer_mode = 'forced'"), 19, R"(is not "automatic" or "manual")");
  only_problem(
      on_adapter("private_calls = 'automatic'") + "[[radio]]\nnumber = 7\ncall_mode = 'manual'", 41,
      "not in private_calls");
  only_problem(with(site, "talkgroup = 2", "talkgroup = 2\nbroadcast = true"), 32, "prearranged");
  only_problem(with(site, "talkgroup = 2", "talkgroup = 2\nallow = 'emergency_private'"), 32,
               "group.allow");
  only_problem(site + "radio_id = 5\n[[user]]\nid = 'sip:b@x'\npeer = 'county'\nradio_id = 5", 42,
               "already used on line 38");
  const std::string table = "[private_calls]\n";
  only_problem(site + table + "home = 'county'", 39, R"(is not "local" or "peer")");
  only_problem(site + table + "spare_numbers = '1-2, 4'", 39, "one range");
  only_problem(site + "radio_id = 5\n" + table + "spare_numbers = '1-9'", 40,
               "5 is the radio_id of");
  only_problem(site + "[[radio]]\nnumber = 9\n" + table + "spare_numbers = '1-9'", 41,
               "9 is the number of");
}

}  // namespace iwf::settings::test
