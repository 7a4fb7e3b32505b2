#include <fmt/core.h>

#include "iwf/base/suggest.hpp"
#include "tests/settings/fixture.hpp"

namespace iwf::settings::test {

TEST_CASE_FIXTURE(Folder, "when only the domain is given then every default is filled in") {
  const auto settings = good("[gateway]\ndomain = \"Radio.Example\"");
  CHECK(settings.folder == path);
  CHECK(settings.domain == "radio.example");
  CHECK(settings.state_dir == path + "/state");
  CHECK(settings.status_socket == path + "/iwfd.sock");
  CHECK(settings.gateway_id.str() == "sip:gateway@radio.example");
  CHECK(settings.participating_psi.str() == "sip:participating@radio.example");
  CHECK(settings.controlling_psi.str() == "sip:controlling@radio.example");
  CHECK(settings.listen == std::vector<Address>{{"127.0.0.1", 5060}});
  CHECK(settings.media_ports.first == 20000);
  CHECK(settings.resource_priorities.of(Priority::emergency) == "mcpttp.15");
  CHECK(settings.participating_sends_priority);
  CHECK(settings.controlling_sends_priority);
}

TEST_CASE_FIXTURE(Folder, "when a site is loaded then its tables refer to each other") {
  const auto settings = good(site);
  CHECK(settings.status_socket == path + "/run/s.sock");
  CHECK(settings.media_ports.last == 30099);
  const auto& roads = settings.groups.at(0);
  CHECK(settings.peer(roads.home.value()).address.str() == "127.0.0.1:5080");
  CHECK(settings.peers.at(0).affiliate);
  CHECK_FALSE(roads.auto_join);
  const auto& harbour = settings.groups.at(1);
  CHECK_FALSE(harbour.home);
  CHECK_FALSE(harbour.auto_join);
  CHECK(harbour.type == GroupType::chat);
  CHECK(harbour.channel.talkgroup == Talkgroup{2});
  CHECK(harbour.members == std::vector{settings.users.at(0).id});
  CHECK(harbour.affiliated == harbour.members);
  CHECK(harbour.allow == Rights{Right::alert, Right::emergency, Right::imminent_peril});
  CHECK(settings.adapter(harbour.channel.adapter).profile.allow.size() == 8);
  CHECK(settings.adapters.at(0).domain == "radio.example");
  CHECK(settings.users.at(0).profile.allow.empty());
}

TEST_CASE_FIXTURE(Folder, "when a chat group is homed at a peer then it joins unless told not to") {
  CHECK(good(with(site, "prearranged", "chat")).groups.at(0).auto_join);
  CHECK_FALSE(
      good(with(site, "prearranged\"", "chat\"\nauto_join = false")).groups.at(0).auto_join);
}

TEST_CASE_FIXTURE(Folder, "when optional keys are set then they replace the defaults") {
  auto text = with(site, "\"127.0.0.1:5062\"", R"(["0.0.0.0", "[0::1]:5064"])");
  text = with(text, "[media]", "[media]\naddress = '192.0.2.1'");
  text = with(text, "[priority]", "[priority]\nnormal = 'MCPTTQ.1'\nsend_as = ['controlling']");
  text = with(text, "[timers]", "[timers]\nemergency_limit = '1.5 h'\nalert_repeat = 'off'");
  text = with(text, "\"127.0.0.1:5080\"",
              "'Sbc.example'\naccept_from = ['0::2']\ntransport = 'tcp'\naffiliate = false");
  text = with(text, "\"sim\"", "'../x/my.so'\ndomain = 'hill.example'\nallow = []");
  const auto settings = good(text + "allow = ['cancel_alert']");
  CHECK(settings.listen == std::vector<Address>{{"0.0.0.0", 5060}, {"::1", 5064}});
  CHECK(settings.media_address == "192.0.2.1");
  CHECK(settings.resource_priorities.of(Priority::normal) == "mcpttq.1");
  CHECK_FALSE(settings.participating_sends_priority);
  CHECK(settings.controlling_sends_priority);
  CHECK(settings.timers.emergency_limit == 90min);
  CHECK(settings.timers.alert_repeat == timer_off);
  const auto& peer = settings.peers.at(0);
  CHECK(peer.address.str() == "sbc.example:5060");
  CHECK(peer.accept_from == std::vector<std::string>{"::2"});
  CHECK(peer.transport == Transport::tcp);
  CHECK_FALSE(peer.affiliate);
  const auto& adapter = settings.adapters.at(0);
  CHECK(adapter.plugin == std::filesystem::path(path).parent_path() / "x/my.so");
  CHECK(adapter.domain == "hill.example");
  CHECK(adapter.profile.allow.empty());
  CHECK(settings.users.at(0).profile.allow == Rights{Right::cancel_alert});
}

TEST_CASE_FIXTURE(Folder, "when radios are written in any form then the ranges are the same") {
  for (const auto* form : {R"("1-9, 20")", R"(["1 - 9", 20])", R"(["1-9,20"])"}) {
    const auto radios = good(with(site, "\"100-199\"", form)).adapters.at(0).radios;
    REQUIRE(radios.size() == 2);
    CHECK(fmt::format("{}-{} {}-{}", radios[0].first, radios[0].last, radios[1].first,
                      radios[1].last) == "1-9 20-20");
  }
  const auto all = good(with(site, "radios = \"100-199\"", "")).adapters.at(0).radios;
  CHECK(all.at(0).contains(UINT32_MAX));
}

TEST_CASE_FIXTURE(Folder, "when an adapter has other keys then its plugin gets them in order") {
  const auto settings = good(with(site, "radios = \"100-199\"", R"(listen = "a b"
gain = 0.1
deaf = true
slots = [0x10, 'a"b']
[adapter.tone]
"in hz" = 88.0)"));
  std::string found;
  for (const auto& setting : settings.adapters.at(0).plugin_settings) {
    found += fmt::format("{} {}={};", setting.line, setting.key, setting.value);
  }
  CHECK(
      found ==
      R"(19 listen=a b;20 gain=0.1;21 deaf=true;22 slots=[16, "a\"b"];23 tone={"in hz" = 88.0};)");
  CHECK(settings.adapters.at(0).line == 16);
  CHECK(settings.adapters.at(0).plugin_line == 18);
}

TEST_CASE_FIXTURE(Folder, "when two adapters use one talkgroup number then both groups load") {
  const auto text = with(site, "'hill'\ntalkgroup = 2", "'vale'\ntalkgroup = 1");
  const auto settings = good(text + "[[adapter]]\nname = 'vale'\nplugin = 'sim'");
  CHECK(settings.groups.at(1).channel == radio::Channel{AdapterId{1}, Talkgroup{1}});
}

TEST_CASE_FIXTURE(Folder, "when there are a thousand groups and users then each is checked") {
  std::string groups;
  std::string users;
  for (int n = 1000; n < 2000; ++n) {
    groups += fmt::format(
        "[[group]]\nid = 'sip:g{0}@x'\nhome = 'local'\ntype = 'chat'\n"
        "adapter = 'hill'\ntalkgroup = {0}\nmembers = ['sip:u{0}@x']\n",
        n);
    users += fmt::format("[[user]]\nid = 'sip:u{}@x'\npeer = 'county'\n", n);
  }
  CHECK(good(site + groups + users).groups.size() == 1002);
  CHECK(load(site + groups).error().size() == 1000);
}

TEST_CASE("when a word is a slip away from a candidate then that one is suggested") {
  const std::vector<std::string> keys{"id", "listen", "talkgroup", "talkgroups"};
  CHECK(nearest("lsiten", keys) == "listen");
  CHECK(nearest("Talk_Group", keys) == "talkgroup");
  CHECK(nearest("ID", keys) == "id");
  CHECK_FALSE(nearest("colour", keys));
  CHECK_FALSE(nearest("", keys));
  CHECK_FALSE(nearest("id", {}));
}

}  // namespace iwf::settings::test
