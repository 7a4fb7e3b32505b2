#include "mcptt/presence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "xml.hpp"

namespace mcptt {
namespace {

constexpr std::string_view pidf_space = "urn:ietf:params:xml:ns:pidf";
constexpr std::string_view affiliation_space = "urn:3gpp:ns:mcpttPresInfo:1.0";

Affiliation::Status read_status(std::string_view word) {
  using enum Affiliation::Status;
  return word == "affiliating" ? affiliating : word == "deaffiliating" ? deaffiliating : affiliated;
}

std::optional<Error> read_tuple(const xml::Element& tuple, Presence& presence) {
  const auto id = tuple.attribute("id");
  const auto user = McpttId::parse(id);
  const auto before = presence.affiliations.size();
  const xml::Element none;
  const auto* const status = tuple.child("status");
  for (const auto& element : (status ? *status : none).children) {
    if (element.name != "affiliation") continue;
    Affiliation one{.status = read_status(element.attribute("status")),
                    .expires = std::string(element.attribute("expires"))};
    if (const auto named = element.attribute("group"); !named.empty()) {
      const auto group = GroupId::parse(named);
      if (!group) return Error{"the group of an <affiliation>: " + group.error().message};
      one.group = *group;
      one.user = McpttId(presence.entity);
      one.client = id;
    } else {
      if (!user) return Error{"the id of a <tuple>: " + user.error().message};
      one.group = GroupId(presence.entity);
      one.user = *user;
      one.client = element.attribute("client");
    }
    presence.affiliations.push_back(std::move(one));
  }
  if (user && presence.affiliations.size() == before) presence.unaffiliated.push_back(*user);
  return std::nullopt;
}

/// The literal of an XPath that ends in tuple[@id="..."].
std::optional<std::string> selected_tuple(std::string_view path) {
  const auto at = path.find("@id");
  const auto open = path.find_first_of("\"'", at);
  if (open == path.npos) return std::nullopt;
  const auto close = path.find(path[open], open + 1);
  if (close == path.npos) return std::nullopt;
  return std::string(path.substr(open + 1, close - open - 1));
}

}  // namespace

std::optional<std::vector<Affiliation>> Presence::of(const GroupId& group,
                                                     const McpttId& user) const {
  std::vector<Affiliation> found;
  std::copy_if(affiliations.begin(), affiliations.end(), std::back_inserter(found),
               [&](const Affiliation& one) { return one.group == group && one.user == user; });
  if (entity != Uri(group) && entity != Uri(user)) return std::nullopt;
  return found;
}

Result<Presence> parse_presence(std::string_view xml) {
  const auto root = xml::parse(xml, {"presence"});
  if (!root) return root.error();
  const auto entity = Uri::parse(root->attribute("entity"));
  if (!entity) return Error{"the entity of <presence>: " + entity.error().message};
  Presence presence{.entity = *entity};
  for (const auto& element : root->children) {
    if (element.name == "p-id") presence.p_id = element.value();
    if (element.name != "tuple") continue;
    if (auto error = read_tuple(element, presence)) return *error;
  }
  return presence;
}

std::string to_xml(const Presence& presence) {
  std::map<McpttId, std::string> tuples;
  for (const auto& user : presence.unaffiliated) tuples.try_emplace(user);
  for (const auto& one : presence.affiliations) {
    tuples[one.user] += fmt::format(
        R"(<mcpttPI10:affiliation client="{}"{}/>)", xml::escape(one.client),
        one.expires.empty() ? "" : fmt::format(R"( expires="{}")", xml::escape(one.expires)));
  }
  auto out =
      fmt::format(R"({}<presence xmlns="{}" xmlns:mcpttPI10="{}" entity="{}">)", xml::declaration,
                  pidf_space, affiliation_space, xml::escape(presence.entity.str()));
  for (const auto& [user, status] : tuples) {
    out += fmt::format(R"(<tuple id="{}"><status>{}</status></tuple>)", xml::escape(user.str()),
                       status);
  }
  if (!presence.p_id.empty()) {
    out += fmt::format("<mcpttPI10:p-id>{}</mcpttPI10:p-id>", xml::escape(presence.p_id));
  }
  return out + "</presence>\r\n";
}

Result<Filter> parse_filter(std::string_view xml) {
  const auto root = xml::parse(xml, {"filter-set"});
  if (!root) return root.error();
  Filter filter;
  for (const auto& element : root->children) {
    const auto* const what = element.name == "filter" ? element.child("what") : nullptr;
    if (!what) continue;
    for (const auto& rule : what->children) {
      auto tuple = rule.name == "include" ? selected_tuple(rule.text) : std::nullopt;
      if (tuple) filter.tuples.push_back(std::move(*tuple));
    }
  }
  return filter;
}

std::string to_xml(const Filter& filter) {
  auto out = fmt::format(R"({}<filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">)"
                         R"(<ns-bindings><ns-binding prefix="pidf" urn="{}"/>)"
                         R"(<ns-binding prefix="mcpttPI10" urn="{}"/></ns-bindings>)"
                         R"(<filter id="tuples"><what>)",
                         xml::declaration, pidf_space, affiliation_space);
  for (const auto& tuple : filter.tuples) {
    // XPath has no escapes in a literal, only two kinds of quote.
    const char quote = tuple.find('"') == tuple.npos ? '"' : '\'';
    out += fmt::format("<include>//pidf:presence/pidf:tuple[@id={0}{1}{0}]</include>", quote,
                       xml::escape(tuple));
  }
  return out + "</what></filter></filter-set>\r\n";
}

}  // namespace mcptt
