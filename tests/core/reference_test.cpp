#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "mcptt/body.hpp"
#include "mcptt/location_report.hpp"
#include "mcptt/media_description.hpp"
#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

namespace fs = std::filesystem;

/// Ends the program with ctest's code for "skipped" if the outside material is not there.
fs::path reference(const std::string& relative) {
  const char* const folder = std::getenv("IWF_REFERENCE_DIR");  // NOLINT(concurrency-mt-unsafe)
  if (!folder || !fs::is_directory(fs::path(folder) / "spec")) std::_Exit(77);
  return fs::path(folder) / "spec" / relative;
}

std::string sample(const std::string& name) {
  const std::ifstream file(reference("samples/" + name), std::ios::binary);
  REQUIRE_MESSAGE(file.is_open(), name);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

bool valid_by(const std::string& xml, const fs::path& path) {
  // The environment carries the path, so that the shell never reads it as a command.
  setenv("IWF_SCHEMA", path.c_str(), 1);  // NOLINT(concurrency-mt-unsafe)
  FILE* const input = popen(R"(xmllint --nonet --noout --schema "$IWF_SCHEMA" -)", "w");
  REQUIRE(input != nullptr);
  fwrite(xml.data(), 1, xml.size(), input);
  return pclose(input) == 0;
}

bool valid(const std::string& xml, const std::string& schema) {
  return valid_by(xml, reference("xsd/validate-" + schema + ".xsd"));
}

}  // namespace

TEST_CASE("when other implementations' info is read then its values are found") {
  const auto all = must(parse_info(sample("xml/ella-mcpttinfo-all-elements.xml")));
  CHECK(all.session_type == SessionType::chat);
  CHECK(all.calling_user.value().user() == "alice");
  CHECK(all.calling_group.value().user() == "group1");
  CHECK(all.originated_by.value().user() == "carol");
  CHECK(all.emergency == true);
  CHECK(all.alert == false);
  CHECK(all.imminent_peril == false);
  CHECK(all.alert_received == true);

  const auto call = must(parse_info(sample("xml/ella-mcpttinfo-prearranged.xml")));
  CHECK(call.session_type == SessionType::prearranged);
  CHECK(call.request_uri.value().user() == "group123");
  CHECK(call.client_id.starts_with("urn:uuid:"));

  CHECK(must(parse_info(sample("xml/ella-mcpttinfo-encrypted.xml"))).encrypted);
  CHECK(must(parse_info(sample("xml/openmcx-mcpttinfo-private-200.xml"))).session_type ==
        SessionType::private_call);
}

TEST_CASE("when other implementations' presence is read then its values are found") {
  const auto group = must(GroupId::parse("sip:group1@mcptt.example.com"));
  const auto alice = must(McpttId::parse("sip:alice@mcptt.example.com"));
  const auto read = [](const std::string& name) {
    return must(parse_presence(sample("xml/ella-pidf-" + name + ".xml")));
  };
  CHECK(read("group-dynamic").of(group, alice).value().size() == 1);
  CHECK(read("group-publish").of(group, alice).value().size() == 2);
  CHECK(read("user-notify").of(group, alice).value().at(1).status ==
        Affiliation::Status::deaffiliating);
  CHECK(read("group-notify").p_id.starts_with("6ba7b810"));
  CHECK(valid(to_xml(read("group-notify")), "affiliation-pidf"));
  const auto filter = must(parse_filter(sample("xml/ella-simple-filter-client.xml")));
  CHECK(filter.tuples.at(0).starts_with("urn:uuid:"));
}

TEST_CASE("when other implementations' location and SDP are read then their values are found") {
  CHECK(must(parse_location(sample("xml/location-emergency-report-ADAPTED.xml"))).position ==
        Position{1, 2});
  for (const std::string name : {"client-offer", "server-answer", "callee-answer"}) {
    const auto media = must(read_media(must(parse_sdp(sample("sip/openmcx-" + name + ".sdp")))));
    CHECK(media.speech.payload_type == 96);
    CHECK_FALSE(media.speech.octet_aligned);
    CHECK(media.floor.value().options.floor_ssrc);
  }
}

TEST_CASE("when another implementation's multipart body is read then every part is found") {
  const auto invite = sample("sip/openmcx-private-invite.abridged.txt");
  const auto type = invite.substr(invite.find("multipart/"));
  const auto body =
      decode_body(type.substr(0, type.find('\n')), invite.substr(invite.find("\n--")));
  CHECK(body.fault.empty());
  CHECK(body.sdp.value().streams.size() == 2);
  CHECK(body.info.value().session_type == SessionType::private_call);
  CHECK(body.recipients.value().users.at(0).user() == "bob.mcptt");
  CHECK(body.other_types.empty());
}

TEST_CASE("when another implementation's resource list is read then its callee is found") {
  const auto list = must(parse_resource_list(sample("xml/openmcx-resource-list-private.xml")));
  REQUIRE(list.users.size() == 1);
  CHECK(list.users[0].user() == "bob.mcptt");
}

TEST_CASE("when our resource list is validated then the schema of RFC 4826 takes it") {
  const auto schema = reference("xsd/resourcelists.xsd");
  const auto user = must(McpttId::parse("sip:a&b%3C@lmr.example"));
  CHECK(valid_by(to_xml(ResourceList{{user}}), schema));
  CHECK(valid_by(to_xml(ResourceList{}), schema));
  CHECK_FALSE(valid_by(
      R"(<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><entry/></resource-lists>)",
      schema));
}

TEST_CASE("when our info is validated then the schemas of Release 17 and 20 both take it") {
  const auto uri = must(Uri::parse("sip:a&b%3C@lmr.example"));
  const Info full{
      SessionType::prearranged,  uri,          McpttId(uri), GroupId(uri), true, false, true, false,
      "<Fire & Rescue>\x01\xff", McpttId(uri), "urn:uuid:1", true,         true};
  for (const auto* schema : {"mcpttinfo-rel17", "mcpttinfo-rel20"}) {
    CHECK(valid(to_xml(full), schema));
    CHECK(valid(to_xml(Info{}), schema));
    CHECK_FALSE(
        valid(info_with("<anyExt><emergency-ind-rcvd>1</emergency-ind-rcvd></anyExt>"), schema));
  }
}

TEST_CASE("when our location is validated then the schema takes it, with or without a position") {
  for (const auto& position :
       {std::optional<Position>{}, {Position{}}, {Position{0xFFFFFF, 0xFFFFFF}}}) {
    CHECK(valid(to_xml(Location{.position = position}), "location-rel17"));
    const Location answer{.position = position, .request_id = "a<1", .emergency = false};
    CHECK(valid(to_xml(dated(answer, std::chrono::sys_seconds())), "location-rel17"));
  }
  CHECK(valid(to_xml(Location{.kind = Location::Kind::request, .request_id = "1"}),
              "location-rel17"));
}

}  // namespace mcptt::test
