#include "tests/settings/fixture.hpp"

namespace iwf::settings::test {
namespace {

/// Lines 38 to 43 of the file.
const std::string talkgroups_table = R"([[talkgroups]]
file = "list.csv"
adapter = "hill"
home = "county"
type = "chat"
id = "sip:tg{talkgroup}@county.example"
)";
const std::string radios_table = "[[radios]]\nfile = \"list.csv\"\n";

class FleetFolder : public Folder {
 public:
  void list(const std::string& bytes, const std::string& name = "list.csv") const {
    std::ofstream(path + "/" + name, std::ios::binary) << bytes;
  }

  /// Of the file that was loaded last.
  std::string warnings() const {
    std::vector<Problem> found;
    REQUIRE(load_settings(path + "/iwf.toml", {}, &found));
    std::string lines;
    for (const auto& warning : found) lines += describe("f", warning) + "\n";
    return lines;
  }
};

}  // namespace

TEST_CASE_FIXTURE(FleetFolder, "when talkgroups are listed then each row is a group like any") {
  list("Decimal,Alpha Tag\n11,Fire <1>\n12,\n");
  const auto listed = good(site + talkgroups_table);
  CHECK(warnings().empty());
  const auto written = good(site + R"([[group]]
id = "sip:tg11@county.example"
name = "Fire <1>"
adapter = "hill"
home = "county"
type = "chat"
talkgroup = 11
)");
  REQUIRE(listed.groups.size() == 4);
  CHECK((listed.groups[2] == written.groups.at(2)));
  CHECK(listed.groups[2].name == "Fire <1>");
  CHECK(listed.groups[3].id.str() == "sip:tg12@county.example");
}

TEST_CASE_FIXTURE(FleetFolder, "when listed groups are homed here then users and rules apply") {
  list("11,Fire\n");
  const auto loaded = good(site + "alert_groups = \"sip:tg11@county.example\"\n" +
                           with(talkgroups_table, "\"county\"", "\"local\"") +
                           "members = \"sip:pilot@county.example\"\n");
  CHECK(loaded.groups.at(2).members.size() == 1);
  CHECK(loaded.groups.at(2).allow.contains(Right::emergency));
  CHECK(loaded.users.at(0).profile.targets.at(Right::alert).contains(loaded.groups[2].id));
}

TEST_CASE_FIXTURE(FleetFolder, "when a row has a [[group]] then that counts, and gains the name") {
  list("1,Roads\n2,Port\n");
  const auto loaded =
      good(with(site, "talkgroup = 2", "talkgroup = 2\nname = \"Harbour\"") + talkgroups_table);
  REQUIRE(loaded.groups.size() == 2);
  CHECK(loaded.groups[0].id.str() == "sip:roads@county.example");
  CHECK(loaded.groups[0].name == "Roads");
  CHECK(loaded.groups[1].name == "Harbour");
}

TEST_CASE_FIXTURE(FleetFolder, "when a talkgroup is encrypted then it is left out unless asked") {
  list("Decimal,Mode,Name\n11,D,Fire\n12,DE,Police\n");
  CHECK(good(site + talkgroups_table).groups.size() == 3);
  CHECK(warnings().starts_with("f:39: talkgroups.file: list.csv: line 3 is left out: the mode"));
  CHECK(good(site + talkgroups_table + "include_encrypted = true").groups.size() == 4);
  CHECK(warnings().empty());
}

TEST_CASE_FIXTURE(FleetFolder, "when a [[talkgroups]] is wrong then one message says where") {
  const auto text = site + talkgroups_table;
  only_problem(text, 39, "list.csv: cannot read the file");
  only_problem(site + "alert_groups = \"sip:tg11@county.example\"\n" + talkgroups_table, 40,
               "list.csv: cannot read the file");
  list("11,Fire\nx,EMS\n");
  only_problem(text, 39, R"(list.csv:2: "x" is not a whole number)");
  list("11,Fire\n");
  only_problem(with(text, "{talkgroup}", "{number}"), 43, "each row needs its own ID");
  only_problem(with(text, "tg{", "{name}{"), 43, "only {talkgroup} may stand in braces");
  only_problem(with(text, "sip:roads", "sip:tg11"), 39, "list.csv:1: \"sip:tg11@county.example\"");
  only_problem(with(text, "list.csv", "/dev/null"), 39, "not an ordinary file");
  only_problem(text + "encoding = \"runes\"", 44, "is not an encoding");
  only_problem(text + "name_colum = 2", 44, R"(did you mean "name_column"?)");
  only_problem(text + talkgroups_table, 45, "11 is also in the [[talkgroups]] of line 38");
}

TEST_CASE_FIXTURE(FleetFolder, "when every row is wrong then the messages are few") {
  std::string rows = "ID,Name\n";
  for (int row = 0; row < 100; ++row) rows += "x,y\n";
  list(rows);
  const auto lines = report(site + radios_table);
  CHECK(std::count(lines.begin(), lines.end(), '\n') == 21);
  CHECK(lines.ends_with("list.csv: and 80 more\n"));
}

TEST_CASE_FIXTURE(FleetFolder, "when radios are listed then they gain names and nothing else") {
  list("100,Engine 1\n900,Visitor\n101,\n");
  const auto loaded = good(site + radios_table);
  const std::map<RadioId, std::string> names{{RadioId{100}, "Engine 1"}, {RadioId{900}, "Visitor"}};
  CHECK((loaded.radio_names.at("radio.example") == names));
  CHECK(loaded.radios.empty());
  CHECK(warnings().ends_with("line 3 is left out: the name is empty\n"));
}

TEST_CASE_FIXTURE(FleetFolder, "when an adapter has its own domain then its list must name it") {
  list("100,Engine 1\n");
  const auto text = with(site, "plugin =", "domain = \"hill.example\"\nplugin =") + radios_table;
  good(text);
  CHECK(warnings().find(R"(give [[radios]] an "adapter")") != text.npos);
  CHECK(good(text + "adapter = \"hill\"").radio_names.at("hill.example").size() == 1);
}

TEST_CASE_FIXTURE(FleetFolder, "when a listed number means somebody else too then that is said") {
  list("100,Engine 1\n16776000,Spare\n");
  good(site + radios_table + radios_table);
  CHECK(warnings().find("list.csv:2: 16776000 is in private_calls.spare") != site.npos);
  list("100,Medic 1\n", "other.csv");
  only_problem(site + radios_table + with(radios_table, "list", "other"), 41,
               R"(other.csv:1: an earlier list has 100 as "Engine 1")");
}

}  // namespace iwf::settings::test
