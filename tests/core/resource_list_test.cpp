#include "mcptt/resource_list.hpp"

#include "mcptt/body.hpp"
#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

std::string lists_with(const std::string& content) {
  return R"(<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">)" + content +
         "</resource-lists>";
}

ResourceList recipients_of(std::initializer_list<const char*> ids) {
  ResourceList list;
  for (const auto* id : ids) list.users.push_back(must(McpttId::parse(id)));
  return list;
}

}  // namespace

TEST_CASE("when a resource list is written then it is read back, markup characters and all") {
  for (const auto& list : {recipients_of({}), recipients_of({"sip:b@x", "sip:a&b'%3C@x"})}) {
    CHECK(must(parse_resource_list(to_xml(list))) == list);
  }
}

TEST_CASE("when a resource list has prefixes, names and nested lists then every entry is found") {
  CHECK(must(parse_resource_list(
            R"(<r:resource-lists xmlns:r="urn:ietf:params:xml:ns:resource-lists"><r:list name="n">)"
            R"(<r:entry uri=" sip:a@x "><r:display-name>A</r:display-name></r:entry>)"
            R"(<r:list><r:entry uri="sip:b@x"/></r:list></r:list></r:resource-lists>)")) ==
        recipients_of({"sip:a@x", "sip:b@x"}));
}

TEST_CASE("when a resource list is bad then the cause is named") {
  CHECK_REFUSED(parse_resource_list("<resource-lists"), "bad XML");
  CHECK_REFUSED(parse_resource_list(info_with("")), "resource-lists");
  CHECK_REFUSED(parse_resource_list(lists_with(R"(<list><entry uri="tel:1"/></list>)")), "SIP URI");
  CHECK_REFUSED(parse_resource_list(lists_with("<list><entry/></list>")), "SIP URI");
}

TEST_CASE("when a body has recipients then they travel in a part of their own") {
  const Body sent{.info = Info{.emergency = true}, .recipients = recipients_of({"sip:a@x"})};
  const auto whole = encode_body(sent);
  CHECK(must(split_parts(whole.type, whole.content)).at(1).type ==
        "application/resource-lists+xml");
  const auto read = decode_body(whole.type, whole.content);
  CHECK((read.recipients == sent.recipients && read.info == sent.info));
  CHECK((read.fault.empty() && read.recipients_fault.empty() && read.other_types.empty()));
}

TEST_CASE("when the recipients cannot be read then the emergency beside them stands") {
  const auto whole = join_parts({{std::string(resource_list_type), "<resource-lists"},
                                 {std::string(info_type), to_xml(Info{.emergency = true})}});
  const auto body = decode_body(whole.type, whole.content);
  CHECK((body.info.value().emergency == true && body.fault.empty() && !body.recipients));
  CHECK(has(body.recipients_fault, "bad XML"));
}

}  // namespace mcptt::test
