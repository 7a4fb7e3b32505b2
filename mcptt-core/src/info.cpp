#include "mcptt/info.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"
#include "xml.hpp"

namespace mcptt {
namespace {

class InfoReader {
 public:
  Info info;
  std::optional<Error> error;

  void read_children(const xml::Element& parent) {
    for (const auto& element : parent.children) {
      if (element.space == parent.space || element.space.empty()) read(element);
    }
  }

 private:
  void read(const xml::Element& element) {
    const auto& name = element.name;
    if (name == "mcptt-Params" || name == "anyExt") return read_children(element);
    if (name == "session-type") return read_session_type(element.value());
    if (name == "mcptt-request-uri") return read(element, info.request_uri);
    if (name == "mcptt-calling-user-id") return read(element, info.calling_user);
    if (name == "mcptt-calling-group-id") return read(element, info.calling_group);
    if (name == "originated-by") return read(element, info.originated_by);
    if (name == "emergency-ind") return read(element, info.emergency);
    if (name == "alert-ind" || name == "alarm-ind") return read(element, info.alert);
    if (name == "imminentperil-ind") return read(element, info.imminent_peril);
    if (name == "broadcast-ind") return read(element, info.broadcast);
    if (name == "alert-ind-rcvd") return read(element, info.alert_received);
    if (name == "emergency-ind-rcvd") return read(element, info.emergency_received);
    if (name == "mcptt-group-id") {
      if (!info.calling_group) read(element, info.calling_group);
    } else if (name == "mc-org") {
      info.organisation = element.value();
    } else if (name == "mcptt-client-id") {
      info.client_id = element.value();
    } else if (name == "request-type" || name == "response-type" || name == "req-type" ||
               name == "resp-type") {
      info.procedure = element.value();
    } else {
      info.other_elements.push_back(name);
    }
  }

  void read_session_type(std::string_view value) {
    if (value.empty()) return;
    info.session_type = SessionType::other;
    for (const auto type :
         {SessionType::prearranged, SessionType::chat, SessionType::private_call}) {
      if (text::equal_ignoring_case(value, name(type))) info.session_type = type;
    }
  }

  /// An empty element counts as absent.
  bool has_plain_value(const xml::Element& element) {
    if (element.attribute("type") != "Encrypted") return !element.value().empty();
    info.encrypted = true;
    return false;
  }

  template <typename Tag>
  void read(const xml::Element& element, std::optional<Identity<Tag>>& field) {
    if (!has_plain_value(element)) return;
    auto identity = Identity<Tag>::parse(element.value());
    if (!identity) return fail(element, identity.error().message);
    field = std::move(*identity);
  }

  void read(const xml::Element& element, std::optional<bool>& field) {
    if (!has_plain_value(element)) return;
    const auto word = text::lower(element.value());
    const bool value = word == "true" || word == "1";
    if (!value && word != "false" && word != "0") return fail(element, "neither true nor false");
    if (field == !value) return fail(element, "both true and false");
    field = value;
  }

  void fail(const xml::Element& element, std::string_view cause) {
    if (!error) error = Error{fmt::format("<{}>: {}", element.name, cause)};
  }
};

class InfoWriter {
 public:
  std::string out;

  void plain(std::string_view name, std::string_view value) {
    append("<", name, ">", xml::escape(value), "</", name, ">");
  }

  void wrapped(std::string_view name, std::string_view wrapper, std::string_view value) {
    append("<", name, R"( type="Normal">)");
    plain(wrapper, value);
    append("</", name, ">");
  }

  void wrapped(std::string_view name, const std::optional<bool>& value) {
    if (value) wrapped(name, "mcpttBoolean", *value ? "true" : "false");
  }

  template <typename Tag>
  void wrapped(std::string_view name, const std::optional<Identity<Tag>>& value) {
    if (value) wrapped(name, "mcpttURI", value->str());
  }

  void append(const auto&... pieces) { (out.append(pieces), ...); }
};

}  // namespace

std::string_view name(SessionType type) {
  switch (type) {
    case SessionType::prearranged: return "prearranged";
    case SessionType::chat: return "chat";
    case SessionType::private_call: return "private";
    case SessionType::other: break;
  }
  return "other";
}

Result<Info> parse_info(std::string_view xml) {
  const auto root = xml::parse(xml, "mcpttinfo");
  if (!root) return root.error();
  InfoReader reader;
  reader.read_children(*root);
  if (reader.error) return *reader.error;
  return std::move(reader.info);
}

std::string to_xml(const Info& info) {
  InfoWriter writer;
  writer.append(xml::declaration, R"(<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>)");
  // The schema fixes this order.
  if (info.session_type) writer.plain("session-type", name(*info.session_type));
  writer.wrapped("mcptt-request-uri", info.request_uri);
  writer.wrapped("mcptt-calling-user-id", info.calling_user);
  writer.wrapped("mcptt-calling-group-id", info.calling_group);
  writer.wrapped("emergency-ind", info.emergency);
  writer.wrapped("alert-ind", info.alert);
  writer.wrapped("imminentperil-ind", info.imminent_peril);
  if (info.broadcast) writer.plain("broadcast-ind", *info.broadcast ? "true" : "false");
  if (!info.organisation.empty()) writer.plain("mc-org", info.organisation);
  writer.wrapped("originated-by", info.originated_by);
  if (!info.client_id.empty()) writer.wrapped("mcptt-client-id", "mcpttString", info.client_id);
  writer.wrapped("alert-ind-rcvd", info.alert_received);
  if (info.emergency_received) {
    writer.append("<anyExt>");
    writer.plain("emergency-ind-rcvd", *info.emergency_received ? "true" : "false");
    writer.append("</anyExt>");
  }
  writer.append("</mcptt-Params></mcpttinfo>");
  return std::move(writer.out);
}

}  // namespace mcptt
