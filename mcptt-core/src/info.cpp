#include "mcptt/info.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"
#include "xml.hpp"

namespace mcptt {
namespace {

constexpr std::string_view info_space = "urn:3gpp:ns:mcpttInfo:1.0";

class InfoReader {
 public:
  Result<Info> read_document(const xml::Element& root) {
    read_children(root);
    if (error_) return *error_;
    if (!info_.calling_group) info_.calling_group = std::move(early_group_);
    return std::move(info_);
  }

 private:
  void read_children(const xml::Element& parent) {
    for (const auto& element : parent.children) {
      if (element.name == "EncryptedData") {
        info_.encrypted = true;
      } else if (element.space == parent.space || element.space == info_space ||
                 element.space.empty()) {
        read(element);
      }
    }
  }

  void read(const xml::Element& element) {
    const auto& name = element.name;
    if (name == "mcptt-Params" || name == "anyExt") return read_children(element);
    if (name == "session-type") return read_session_type(element.value());
    if (name == "mcptt-request-uri") return read(element, info_.request_uri);
    if (name == "mcptt-calling-user-id") return read(element, info_.calling_user);
    if (name == "mcptt-calling-group-id") return read(element, info_.calling_group);
    if (name == "originated-by") return read(element, info_.originated_by);
    if (name == "emergency-ind") return read(element, info_.emergency);
    if (name == "alert-ind" || name == "alarm-ind") return read(element, info_.alert);
    if (name == "imminentperil-ind") return read(element, info_.imminent_peril);
    if (name == "broadcast-ind") return read_if_readable(element, info_.broadcast);
    if (name == "alert-ind-rcvd") return read_if_readable(element, info_.alert_received);
    if (name == "emergency-ind-rcvd") return read_if_readable(element, info_.emergency_received);
    if (name == "mcptt-group-id") return read(element, early_group_);
    if (name == "mc-org") {
      info_.organisation = element.value();
    } else if (name == "mcptt-client-id") {
      info_.client_id = element.value();
    } else if (name == "request-type" || name == "response-type" || name == "req-type" ||
               name == "resp-type") {
      info_.procedure = element.value();
    } else {
      info_.other_elements.push_back(name);
    }
  }

  void read_session_type(std::string_view value) {
    if (value.empty()) return;
    info_.session_type = SessionType::other;
    for (const auto type :
         {SessionType::prearranged, SessionType::chat, SessionType::private_call}) {
      if (text::equal_ignoring_case(value, name(type))) info_.session_type = type;
    }
  }

  /// An empty element counts as absent.
  bool has_plain_value(const xml::Element& element) {
    if (!element.encrypted()) return !element.value().empty();
    info_.encrypted = true;
    return false;
  }

  template <typename Tag>
  void read(const xml::Element& element, std::optional<Identity<Tag>>& field) {
    if (!has_plain_value(element)) return;
    auto identity = Identity<Tag>::parse(element.value());
    if (!identity) return fail(element, identity.error().message);
    if (field && *field != *identity) return fail(element, "two different identities");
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

  /// For the flags whose absence is safe: a slip in one must not cost the emergency beside it.
  void read_if_readable(const xml::Element& element, std::optional<bool>& field) {
    const bool was_encrypted = info_.encrypted;
    auto earlier = std::exchange(error_, std::nullopt);
    read(element, field);
    if (error_) field.reset();
    error_ = std::move(earlier);
    info_.encrypted = was_encrypted;
  }

  void fail(const xml::Element& element, std::string_view cause) {
    if (!error_) error_ = Error{fmt::format("<{}>: {}", element.name, cause)};
  }

  Info info_;
  /// mcptt-group-id, the name in the drafts of Release 13.
  std::optional<GroupId> early_group_;
  std::optional<Error> error_;
};

class InfoWriter {
 public:
  std::string out;

  void plain(std::string_view name, std::string_view value) {
    append("<", name, ">");
    xml::append_escaped(out, value);
    append("</", name, ">");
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

  void append(const auto&... pieces) { text::append(out, pieces...); }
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
  // TS 24.379 6.2.1.1 spells the root both ways.
  const auto read = [](std::string_view bytes) {
    return xml::parse(bytes, {"mcpttinfo", "mcptt-info"});
  };
  auto root = read(xml);
  // An organisation's name in some other encoding must not cost an emergency.
  if (!root) root = read(xml::mend_utf8(xml));
  if (!root) return root.error();
  return InfoReader().read_document(*root);
}

std::string to_xml(const Info& info) {
  constexpr std::size_t usual_size = 760;
  InfoWriter writer;
  writer.out.reserve(usual_size);
  writer.append(xml::declaration, R"(<mcpttinfo xmlns=")", info_space, R"("><mcptt-Params>)");
  // The schema fixes this order.
  if (info.session_type && info.session_type != SessionType::other) {
    writer.plain("session-type", name(*info.session_type));
  }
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
    writer.wrapped("emergency-ind-rcvd", info.emergency_received);
    writer.append("</anyExt>");
  }
  writer.append("</mcptt-Params></mcpttinfo>");
  return std::move(writer.out);
}

}  // namespace mcptt
