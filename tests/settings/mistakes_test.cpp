#include "tests/settings/fixture.hpp"

namespace iwf::settings::test {
namespace {

/// One edit of `site`, and the only problem that it may cause.
struct Mistake {
  std::string from;
  std::string to;
  unsigned line;
  std::string words;
};

void check_each(const std::vector<Mistake>& mistakes) {
  const Folder folder;
  for (const auto& mistake : mistakes) {
    folder.only_problem(with(site, mistake.from, mistake.to), mistake.line, mistake.words);
  }
}

}  // namespace

TEST_CASE("when a key or table is unknown or missing then one message says what to write") {
  check_each({
      {"domain", "domian", 2, R"(unknown key "domian" in [gateway]; did you mean "domain"?)"},
      {"name = \"county", "nmae = \"county", 12, R"(did you mean "name"?)"},
      {"members", "member", 32, R"(did you mean "members"?)"},
      {"[media]", "[media]\ncolour = 1", 6, "use ports, address"},
      {"[timers]", "[timers]\nemergency_limt = 1", 11, R"(did you mean "emergency_limit"?)"},
      {"plugin", "plugn", 18, R"(needs the key "plugin"; is "plugn" a misspelling?)"},
      {"[gateway]", "[gatway]", 1, "did you mean [gateway]?"},
      {"[[peer]]", "[[peers]]", 11, "did you mean [[peer]]?"},
      {"[timers]", "[logging]\nlevel = 1", 10, R"(unknown table "logging"; use [gateway], )"},
      {"[[peer]]", "[peer]", 11, "write [[peer]]"},
      {"[[group]]", "[group]", 20, "write [[group]]"},
      {"[sip]", "[[sip]]", 3, "write [sip]"},
      {"[gateway]\n", "", 1, "belongs in [gateway] or [[adapter]], not above the first table"},
      {"[media]\n", "", 5, R"("ports" belongs in [media], not in [sip])"},
      {"[gateway]\ndomain = \"radio.example\"", "", 0, R"([gateway] needs the key "domain")"},
      {"name = \"county\"", "", 11, R"([[peer]] needs the key "name")"},
      {"name = \"hill\"", "", 16, R"([[adapter]] needs the key "name")"},
      {"home = \"local\"", "", 26, R"(needs the key "home")"},
      {"talkgroup = 1", "", 20, R"(needs the key "talkgroup")"},
  });
}

TEST_CASE("when a value is bad then one message names the key and the cause") {
  check_each({
      {"\"radio.example\"", "5", 2, "gateway.domain: expected text in quotes, found 5"},
      {"radio.example", "sip:radio.example", 2, "is not a domain"},
      {"127.0.0.1:5062", "localhost", 4, "is a name"},
      {"127.0.0.1:5062", "127.0.0.1:70000", 4, "port from 1 to 65535"},
      {"\"127.0.0.1:5062\"", "5062", 4, "host:port"},
      {"\"127.0.0.1:5062\"", "[]", 4, "empty"},
      {"\"127.0.0.1:5062\"", "['127.0.0.1',\n'127.0.0.2']", 5, "at most one IPv4"},
      {"30000-30099", "30001-30004", 6, "4 consecutive ports"},
      {"30000-30099", "30099-30000", 6, "ends before it starts"},
      {"30000-30099", "30000-70000", 6, "not within 1 to 65535"},
      {"30000-30099", "30000\u201330099", 6, "long dash"},
      {"30000-30099", "2-9, 20-29", 6, "one range"},
      {"[media]", "[media]\naddress = '0.0.0.0'", 6, "wildcard"},
      {"s.sock", std::string(100, 's'), 8, "too long for a socket"},
      {"run/s.sock", "run/", 8, "is a folder"},
      {"run/s.sock", "~/s.sock", 8, "not expanded"},
      {"[status]", "[status]\nhttp = '0.0.0.0:80'", 8, "needs a token"},
      {"[status]", "[status]\nhttp = 'localhost:80'", 8, "give an IP address"},
      {"[status]", "[status]\nhttp = '0.0.0.0:80'\ntoken = 'short'", 9, "at least 16"},
      {"[status]", "[status]\nhosts = ['wall.example']", 8, "only with status.http"},
      {"[status]", "[log]\nformat = 'xml'\n[status]", 8, "json"},
      {"[status]", "[hep]\naddress = '0.0.0.0'\n[status]", 8, "collector"},
      {"[priority]", "[priority]\nemergency = 'mcpttp.16'", 10, "0 to 15"},
      {"[priority]", "[priority]\nsend_as = ['controling']", 10, R"(mean "controlling"?)"},
      {"[timers]", "[timers]\ninvite_limit = 30", 11, "with its unit"},
      {"[timers]", "[timers]\ninvite_limit = '5m'", 11, "with its unit"},
      {"[timers]", "[timers]\ninvite_limit = 'off'", 11, "cannot be off"},
      {"[timers]", "[timers]\ninvite_limit = '99999999999999999999h'", 11, "1s to 10min"},
      {"[timers]", "[timers]\nsession_interval = '2.5s'", 11, "whole seconds"},
      {"[[peer]]", "[[peer]]\ntls_verify = false", 12, "applies only with transport"},
      {"[[peer]]", "[[peer]]\ntls_name = 'a b'\ntransport = 'tls'", 12, "neither a host name"},
      {"\"127.0.0.1:5080\"", "[]", 13, "the list is empty"},
      {"\"127.0.0.1:5080\"", "['sbc', 'sbc:5060']", 13, "in the list twice"},
      {"[timers]", "[tls]\ncertificate = 'own.pem'", 10, "needs the key \"key\""},
      {"[timers]", "[tls]\nrequire_client_certificate = true", 11, "only with tls.listen"},
      {"[[peer]]", "[[peer]]\naffiliate_radios = true\naffiliate = false", 12,
       "only with affiliate"},
      {"[[peer]]", "[[peer]]\naffiliate = 'true'", 12, "without quotes"},
      {"[[peer]]", "[[peer]]\naccept_from = ['10.0.0.0/8']", 12, "not an IP address"},
      {"127.0.0.1:5080", "sip:127.0.0.1:5080", 13, R"(without "sip:")"},
      {"127.0.0.1:5080", "0.0.0.0:5080", 13, "wildcard"},
      {"sip:pf@", "pf@", 14, "not a SIP URI"},
      {"100-199", "100-", 19, "expected a range"},
      {"100-199", "0-9", 19, "not within 1 to"},
      {"talkgroup = 1", "talkgroup = '1'", 25, "whole number"},
      {"talkgroup = 1", "talkgroup = -1", 25, "from 1 to 4294967295"},
      {"\"chat\"", "'caht'", 29, R"(did you mean "chat"?)"},
      {"[\"sip:pilot", "[\"pilot", 32, "not a SIP URI"},
      {"id = \"sip:pilot", "id = \"pilot", 35, "not a SIP URI"},
      {"Port", "\\u001b[2J", 37, R"("\x1b[2J" has a control character)"},
      {"[[user]]", "allow = ['cancel_alert']\n[[user]]", 34, "group.allow"},
  });
}

TEST_CASE("when values disagree then one message points at the one to change") {
  const std::string end = "organisation = \"Port\"\n";
  const std::string peer =
      "[[peer]]\naddress = 'x'\nparticipating_psi = 'sip:x'\n"
      "controlling_psi = 'sip:x'\nname = ";
  const std::string user = "[[user]]\npeer = 'county'\nid = ";
  check_each({
      {"[sip]", "[sip]\nparticipating_psi = 'sip:controlling@radio.example'", 4, "must differ"},
      {"[priority]", "[priority]\nnormal = 'mcpttp.15'", 10, "normal and emergency are both"},
      {"[timers]", "[timers]\nsession_interval = '1min'", 11, "min_session_interval (90s)"},
      {"[timers]", "[timers]\nlongest_retry = '100ms'", 11, "first_retry (500ms)"},
      {"127.0.0.1:5080", "[::1]:5080", 13, "sip.listen has no IPv6 address"},
      {"[[peer]]", "[[peer]]\naccept_from = ['::1']", 12, "sip.listen has no IPv6 address"},
      {"5080", "5062", 13, "the gateway's own"},
      {end, peer + "'county'", 41, "already used on line 12"},
      {end, peer + "'local'", 41, "reserved"},
      {end, "[[adapter]]\nplugin = 'sim'\nname = 'hill'", 39, "already used on line 17"},
      {end, user + "'sip:pilot@COUNTY.example'", 39, "already used on line 35"},
      {end, user + "'sip:150@radio.example'", 39, "ID of a radio"},
      {end, user + "'sip:gateway@radio.example'", 39, "gateway's own ID"},
      {"harbour@radio", "roads@county", 27, "already used on line 21"},
      {"roads@", "pilot@", 21, "already a user's"},
      {"talkgroup = 2", "talkgroup = 1", 31, "already used on line 25"},
      {"home = \"county", "home = \"conty", 22, R"(did you mean "county"?)"},
      {"\"local", "\"locl", 28, R"(did you mean "local"?)"},
      {"'hill'", "'hil'", 30, R"(no [[adapter]] has the name "hil"; did you mean "hill"?)"},
      {"peer = \"county", "peer = \"city", 36, R"(no [[peer]] has the name "city")"},
      {"[\"sip:pilot", "[\"sip:pilto", 32, "no [[user]] has the id"},
      {"members = [", "members = ['sip:pilot@county.example', ", 32, "listed twice"},
      {"affiliated = [", "affiliated = [\n'sip:x@y',\n", 34, "not in this group's members"},
      {"talkgroup = 1", "talkgroup = 1\nmembers = ['x']", 26, "applies only with home"},
      {"talkgroup = 1", "talkgroup = 1\nallow = []", 26, "applies only with home"},
      {"talkgroup = 1", "talkgroup = 1\nauto_join = true", 26, R"(of type "chat")"},
      {"talkgroup = 2", "talkgroup = 2\nauto_join = true", 32, "homed at a peer"},
  });
}

TEST_CASE("when the syntax is bad then one message names the cause") {
  check_each({
      {"\"county\"", "county", 12, R"(write name = "county")"},
      {"\"county\"", "\"county", 12, "not valid TOML"},
      {"\"county\"", "\u201Ccounty\u201D", 12, "curly quotes"},
      {"name = ", "name\u00A0= ", 12, "special spaces"},
      {"\"county\"", "", 12, "has no value"},
      {"[[peer]]", "[[peer]]\naffiliate = True", 12, "write affiliate = true"},
      {"talkgroup = 1", "talkgroup = 01", 25, "leading zero"},
      {"talkgroup = 1", "talkgroup = 1\ntalkgroup = 3", 26, "set twice"},
      {"run/s.sock", "C:\\iwf", 8, "backslash"},
      {"example\"]", "example\"", 33, "left open above"},
      {"home = \"county", "home: \"county", 22, R"(write "=" after home)"},
      {"[gateway]", "```toml\n[gateway]", 1, "Markdown"},
      {"[sip]", "[sip", 3, "not valid TOML"},
      {"[timers]", "[sip]", 10, "redefine"},
  });
}

TEST_CASE_FIXTURE(Folder, "when there are many mistakes then one run lists them all in order") {
  auto text = with(site, "peer = \"county\"", "peer = county");
  text = with(text, "talkgroup = 2", "talkgroup = 1");
  text = with(text, "\"sim\"", "sim");
  text = with(text, "sip:cf", "cf");
  text = with(text, "listen", "lisen");
  const auto loaded = load(text + "allow = ['alrt',\n'fly']");
  REQUIRE_FALSE(loaded);
  std::vector<unsigned> lines;
  for (const auto& problem : loaded.error()) lines.push_back(problem.line);
  CHECK(lines == std::vector<unsigned>{4, 15, 18, 31, 36, 38, 39});
}

TEST_CASE("when a problem is described then it has its place and is safe for a terminal") {
  CHECK(describe("a.toml", {7, "bad"}) == "a.toml:7: bad");
  CHECK(describe("a\n.toml", {0, "bad"}) == "a\\x0a.toml: bad");
}

}  // namespace iwf::settings::test
