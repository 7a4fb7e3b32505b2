#include "mcptt/resource_list.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"
#include "xml.hpp"

namespace mcptt {

Result<ResourceList> parse_resource_list(std::string_view xml) {
  const auto root = xml::parse(xml, {"resource-lists"});
  if (!root) return root.error();
  ResourceList found;
  std::vector<const xml::Element*> lists{&*root};
  for (std::size_t at = 0; at < lists.size(); ++at) {
    for (const auto& element : lists[at]->children) {
      if (element.name == "list") lists.push_back(&element);
      if (element.name != "entry") continue;
      auto user = McpttId::parse(text::trim(element.attribute("uri")));
      if (!user) return user.error();
      found.users.push_back(std::move(*user));
    }
  }
  return found;
}

std::string to_xml(const ResourceList& list) {
  auto out =
      fmt::format(R"({}<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>)",
                  xml::declaration);
  for (const auto& user : list.users) {
    out += fmt::format(R"(<entry uri="{}"/>)", xml::escape(user.str()));
  }
  return out + "</list></resource-lists>\r\n";
}

}  // namespace mcptt
