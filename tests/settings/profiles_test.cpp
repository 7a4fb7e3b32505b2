#include "tests/settings/fixture.hpp"

namespace iwf::settings::test {
namespace {

const std::string pilot = "'sip:pilot@county.example'";

std::string prearranged(const std::string& keys) {
  return with(site, "type = \"chat\"", "type = 'prearranged'\n" + keys);
}

}  // namespace

TEST_CASE_FIXTURE(Folder, "when a group homed here has call rules then they are read") {
  CHECK(good(site).groups.at(1).calls.limit == timer_off);
  CHECK(good(prearranged("")).groups.at(1).calls.limit == 1h);
  const auto group = good(prearranged("required = " + pilot + "\nrequired_wait = '2s'\n" +
                                      "without_required = 'abandon'\nleast_members = 1\n"
                                      "cancel_policy = 'initiator'\nmay_not_start = " +
                                      pilot))
                         .groups.at(1);
  CHECK((group.calls.required.size() == 1 && group.calls.may_not_start.size() == 1));
  CHECK((group.calls.required_wait == 2s && group.calls.least_members == 1));
  CHECK((group.calls.abandon_without_required && group.only_initiator_cancels));
}

TEST_CASE_FIXTURE(Folder, "when users and radios have profiles then they are read") {
  const auto settings =
      good(site +
           "dispatcher = true\nalert_groups = []\nspeaks_for = 'Other.example'\n"
           "[[radio]]\nnumber = 7\nname = 'Engine 7'\nid = 'sip:e7@radio.example'\nallow = []\n");
  const auto& user = settings.users.at(0);
  CHECK((user.profile.dispatcher && user.speaks_for == "other.example"));
  CHECK((user.profile.targets.size() == 1 && user.profile.targets.at(Right::alert).empty()));
  const auto& radio = settings.radios.at("radio.example").at(RadioId{7});
  CHECK((radio.name == "Engine 7" && radio.id.user() == "e7" && radio.allow == Rights{}));
}

TEST_CASE_FIXTURE(Folder, "when such a key is wrong then it is the one mistake") {
  for (const auto& text : {
           prearranged("required = 'sip:nobody@county.example'"),
           prearranged("least_members = 2"),
           with(site, "type = \"chat\"", "type = 'chat'\nrequired = " + pilot),
           with(site, "talkgroup = 1", "talkgroup = 1\ncall_limit = '1h'"),
           site + "alert_groups = 'sip:harbor@radio.example'\n",
           site + "speaks_for = 'radio.example'\n",
           site + "[[radio]]\nnumber = 7\n[[radio]]\nnumber = 7\n",
           site + "[[radio]]\nnumber = 7\nid = 'sip:pilot@county.example'\n",
           site + "[[radio]]\nnumber = 7\nid = 'sip:8@radio.example'\n",
           site + "[[radio]]\nname = 'x'\n",
       }) {
    CAPTURE(text);
    const auto lines = report(text);
    CHECK(std::count(lines.begin(), lines.end(), '\n') == 1);
  }
}

TEST_CASE_FIXTURE(Folder, "when a password is badly written then no message repeats it") {
  for (const std::string value : {"sesame", "open sesame", "\"sesame", "\"c:\\sesame\""}) {
    const auto lines =
        report(with(site, "plugin = \"sim\"", "plugin = 'dmr'\npassword = " + value));
    CHECK((!lines.empty() && lines.find("sesame") == lines.npos));
  }
}

}  // namespace iwf::settings::test
