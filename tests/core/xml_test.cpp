#include <future>

#include "mcptt/info.hpp"
#include "mcptt/location.hpp"
#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

const std::string alert_document = info_with("<alert-ind>true</alert-ind>");

std::string organisation_relayed(const std::string& name) {
  const auto info = must(parse_info(to_xml(Info{.organisation = name})));
  CHECK_FALSE(info.has_indication());
  return info.organisation;
}

}  // namespace

TEST_CASE("when a name looks like markup then it stays text") {
  for (const auto* name :
       {"</mc-org><emergency-ind>true</emergency-ind><mc-org>", "A&B &amp; &#0;",
        "]]> <!-- \"q\" 'a'", "<!DOCTYPE x>", "a\r\n\tb", "Z\u00FCrich \U0001F692"}) {
    CHECK(organisation_relayed(name) == name);
  }
  CHECK(organisation_relayed(std::string("a\0\x1b\xff\uFFFFz", 8)) == "a\uFFFD\uFFFD\uFFFD\uFFFDz");
}

TEST_CASE("when a document has a DTD then it is refused, wherever the prolog hides it") {
  for (const std::string prolog :
       {"<!DOCTYPE mcpttinfo>", R"(<!DOCTYPE mcpttinfo SYSTEM "absent.dtd">)",
        R"(<?xml version="1.0"?><!DOCTYPE mcpttinfo [<!ENTITY e "true">]>)",
        "\uFEFF<!-- <a> --><?pi <a> ?>\n<!DOCTYPE mcpttinfo>",
        "<!--> <a> --><!DOCTYPE mcpttinfo>"}) {
    CHECK_REFUSED(parse_info(prolog + alert_document), "DTD");
    CHECK_REFUSED(parse_location(prolog + location_with("<Request/>")), "DTD");
  }
  std::string utf16 = "\xff\xfe";
  for (const char letter : "<!DOCTYPE mcpttinfo>" + alert_document) utf16 += {letter, '\0'};
  CHECK_REFUSED(parse_info(utf16), "UTF-8");
  CHECK_REFUSED(parse_info(info_with("<mc-org>&e;</mc-org>")), "bad XML");
  CHECK(parse_info("<!-- <!DOCTYPE x> -->" + alert_document));
}

TEST_CASE("when a document comes with padding or in a declared encoding then it is read") {
  const auto declared = R"(<?xml version="1.0"?>)" + alert_document;
  for (const auto& document :
       {"\r\n" + declared + "\r\n", "\uFEFF\n" + declared, declared + '\0'}) {
    CHECK(must(parse_info(document)).alert == true);
  }
  const auto latin =
      R"(<?xml version="1.0" encoding="ISO-8859-1"?>)" + info_with("<mc-org>\xfc</mc-org>");
  CHECK(must(parse_info(latin)).organisation == "\u00FC");
}

TEST_CASE("when a document is broken then the cause is told and the next one is read") {
  std::string deep;
  for (int level = 0; level < 10'000; ++level) deep += "<a>";
  const std::pair<std::string, const char*> cases[] = {
      {"", "bad XML"},
      {"hello", "bad XML"},
      {"<mcpttinfo>\n<a>\n</b>", "bad XML at line 3"},
      {alert_document.substr(0, 80), "bad XML"},
      {alert_document + "<more/>", "bad XML"},
      {"<p:mcpttinfo/>", "bad XML"},
      {info_with("&#xD800;"), "bad XML"},
      {R"(<?xml version="1.0" encoding="none"?><mcpttinfo/>)", "bad XML"},
      {"<presence/>", "<presence>, not <mcpttinfo>"},
      {deep, "nested more than 32 deep"}};
  for (const auto& broken : cases) {
    CHECK_REFUSED(parse_info(broken.first), broken.second);
    CHECK(must(parse_info(alert_document)).alert == true);
  }
}

TEST_CASE(
    "when threads read many documents then each gets its own, across renewals of the reader") {
  const auto read_many = [](const std::string& tag) {
    for (int at = 0; at < 2100; ++at) {
      const Info info{.organisation = tag + std::to_string(at)};
      const auto read = parse_info(to_xml(info));
      if (!read || *read != info) return false;
    }
    return true;
  };
  auto other = std::async(std::launch::async, read_many, "other");
  CHECK(read_many("this"));
  CHECK(other.get());
}

}  // namespace mcptt::test
