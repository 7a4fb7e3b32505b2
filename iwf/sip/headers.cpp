#include "iwf/sip/headers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstring>

#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

namespace text = mcptt::text;
using signalling::Headers;
using signalling::Method;
using signalling::OptionTags;
using signalling::Seconds;
using Refresher = signalling::SessionExpires::Refresher;

constexpr std::string_view icsi = "urn:urn-7:3gpp-service.ims.icsi.mcptt";
constexpr std::string_view icsi_tag =
    R"(+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt")";
constexpr std::string_view info_package = "g.3gpp.mcptt-info";

constexpr auto method_table = std::to_array<std::pair<Method, sip_method_t>>({
    {Method::invite, sip_method_invite},
    {Method::bye, sip_method_bye},
    {Method::options, sip_method_options},
    {Method::prack, sip_method_prack},
    {Method::update, sip_method_update},
    {Method::info, sip_method_info},
    {Method::message, sip_method_message},
    {Method::publish, sip_method_publish},
    {Method::subscribe, sip_method_subscribe},
    {Method::notify, sip_method_notify},
});

class HeaderWriter {
 public:
  explicit HeaderWriter(HeaderText& out) : out_(out) {}

  /// One line, of pieces of text and numbers.
  void add(const auto&... pieces) {
    (put(pieces), ...);
    put("\r\n");
  }

  void add_common(const Headers& headers, const LocalEnd& local,
                  const mcptt::ResourcePriorities& priorities) {
    if (const auto& contact = headers.contact) {
      const bool udp = local.transport == Transport::udp;
      add("Contact: <sip:", contact->user, contact->user.empty() ? "" : "@", local.text,
          udp ? "" : ";transport=", udp ? "" : name(local.transport), ">;+g.3gpp.mcptt;", icsi_tag,
          contact->focus ? ";isfocus" : "");
      add("Allow: ", allowed_methods);
      // TS 24.379 10.1.2.4.1.1 steps 18 and 19.
      if (contact->focus) add("Supported: norefersub, tdialog");
    }
    if (headers.asserted_identity)
      add("P-Asserted-Identity: <", headers.asserted_identity->str(), ">");
    if (headers.accepts_mcptt) add("Accept-Contact: *;+g.3gpp.mcptt;require;explicit");
    if (headers.accepts_icsi) add("Accept-Contact: *;", icsi_tag, ";require;explicit");
    if (headers.priority) add("Resource-Priority: ", priorities.of(*headers.priority));
    add_tags("Supported", headers.supported);
    add_tags("Require", headers.required);
    if (const auto& expires = headers.session_expires) {
      constexpr std::array parameters{"", ";refresher=uac", ";refresher=uas"};
      add("Session-Expires: ", expires->interval.count(),
          parameters.at(static_cast<std::size_t>(expires->refresher)));
    }
    if (headers.min_session_interval) add("Min-SE: ", headers.min_session_interval->count());
    if (headers.retry_after) add("Retry-After: ", headers.retry_after->count());
    for (const auto& warning : headers.warnings) {
      add("Warning: 399 ", local.text, " \"", quotable(warning.str()), "\"");
    }
    if (headers.receives_info) add("Recv-Info: ", info_package);
    if (headers.info_package) {
      add("Info-Package: ", info_package);
      add("Content-Disposition: Info-Package");
    }
    if (const auto mode = headers.answer_mode) {
      add(mode == AnswerMode::forced ? "Priv-" : "",
          "Answer-Mode: ", mode == AnswerMode::manual ? "Manual" : "Auto");
    }
    add_events(headers);
  }

 private:
  void add_events(const Headers& headers) {
    if (headers.presence_event) {
      add("Event: presence", headers.event_id.empty() ? "" : ";id=", headers.event_id);
    }
    if (headers.expires) add("Expires: ", headers.expires->count());
    if (headers.min_expires) add("Min-Expires: ", headers.min_expires->count());
    if (!headers.entity_tag.empty()) add("SIP-ETag: ", headers.entity_tag);
    if (!headers.if_match.empty()) add("SIP-If-Match: ", headers.if_match);
    if (const auto& state = headers.subscription) {
      constexpr std::array phases{"active", "pending", "terminated;reason=timeout"};
      add("Subscription-State: ", phases.at(static_cast<std::size_t>(state->phase)),
          state->expires ? fmt::format(";expires={}", state->expires->count()) : "",
          state->retry_after ? fmt::format(";retry-after={}", state->retry_after->count()) : "");
    }
  }

  void add_tags(std::string_view header, OptionTags tags) {
    bool any = false;
    for (const auto& [set, word] : {std::pair{tags.timer, "timer"},
                                    {tags.reliable, "100rel"},
                                    {tags.resource_priority, "resource-priority"}}) {
      if (!set) continue;
      if (!any) put(header);
      put(std::exchange(any, true) ? ", " : ": ");
      put(word);
    }
    if (any) add();
  }

  void put(std::string_view piece) { out_.append(piece); }
  void put(std::int64_t number) { put(fmt::format_int(number).c_str()); }

  /// With no escapes at all, since peers' parsers differ on them.
  static std::string quotable(std::string_view raw) {
    auto safe = text::printable(raw.substr(0, 400));
    std::replace(safe.begin(), safe.end(), '"', '\'');
    std::replace(safe.begin(), safe.end(), '\\', '/');
    return safe;
  }

  HeaderText& out_;
};

/// The values of a header that Sofia has no type for, joined by commas.
std::string untyped(const sip_t& sip, std::string_view name) {
  std::string values;
  for (const auto* header = sip.sip_unknown; header; header = header->un_next) {
    if (text::equal_ignoring_case(view(header->un_name), name)) {
      values.append(view(header->un_value)).append(",");
    }
  }
  return values;
}

bool names_info_package(std::string_view values) {
  const auto words = text::split(values, ",;");
  return std::any_of(words.begin(), words.end(), [](std::string_view word) {
    return text::equal_ignoring_case(word, info_package);
  });
}

std::optional<AnswerMode> read_answer_mode(const sip_t& sip) {
  const auto mode_in = [&](std::string_view header) {
    const std::string values = untyped(sip, header);
    const auto words = text::split(values, ",;");
    return words.empty() ? std::string() : text::lower(words.front());
  };
  const std::string privileged = mode_in("Priv-Answer-Mode");
  if (privileged == "auto") return AnswerMode::forced;
  const std::string usual = mode_in("Answer-Mode");
  if (usual == "manual" || privileged == "manual") return AnswerMode::manual;
  return usual == "auto" ? std::optional(AnswerMode::automatic) : std::nullopt;
}

OptionTags read_tags(const msg_list_t* list) {
  return {.timer = sip_has_feature(list, "timer") != 0,
          .reliable = sip_has_feature(list, "100rel") != 0,
          .resource_priority = sip_has_feature(list, "resource-priority") != 0};
}

Seconds read_seconds(unsigned long value) {
  return Seconds(std::min<unsigned long>(value, UINT32_MAX));
}

void read_accept_contact(const sip_t& sip, Headers& headers) {
  for (const auto* entry = sip.sip_accept_contact; entry; entry = entry->cp_next) {
    if (msg_params_find(entry->cp_params, "+g.3gpp.mcptt")) headers.accepts_mcptt = true;
    auto services = text::lower(view(msg_params_find(entry->cp_params, "+g.3gpp.icsi-ref")));
    for (auto at = services.find("%3a"); at != services.npos; at = services.find("%3a")) {
      services.replace(at, 3, ":");
    }
    for (const auto service : text::split(services, "\",")) {
      if (service == icsi) headers.accepts_icsi = true;
    }
  }
}

void read_warnings(const sip_t& sip, Headers& headers) {
  for (const auto* warning = sip.sip_warning; warning; warning = warning->w_next) {
    headers.warnings.push_back(mcptt::Warning::parse(view(warning->w_text)));
  }
}

/// Empty unless the text is a token, since it is written back into a header.
std::string read_token(const char* raw) {
  const auto word = view(raw);
  const bool plain = std::all_of(word.begin(), word.end(), [](unsigned char letter) {
    return std::isalnum(letter) != 0 || std::strchr("-.!%*_+`'~", letter) != nullptr;
  });
  return plain && word.size() <= 256 ? std::string(word) : std::string();
}

void read_events(const sip_t& sip, Headers& headers) {
  if (const auto* event = sip.sip_event) {
    headers.presence_event = text::equal_ignoring_case(view(event->o_type), "presence");
    headers.event_id = read_token(event->o_id);
  }
  if (sip.sip_expires) headers.expires = read_seconds(sip.sip_expires->ex_delta);
  if (sip.sip_min_expires) headers.min_expires = read_seconds(sip.sip_min_expires->me_delta);
  if (sip.sip_etag) headers.entity_tag = read_token(sip.sip_etag->g_string);
  if (sip.sip_if_match) headers.if_match = read_token(sip.sip_if_match->g_string);
  if (const auto* state = sip.sip_subscription_state) {
    using enum signalling::SubscriptionState::Phase;
    const auto seconds = [](const char* digits) {
      const auto value = text::number<unsigned long>(view(digits));
      return value ? std::optional(read_seconds(*value)) : std::nullopt;
    };
    const auto word = text::lower(view(state->ss_substate));
    headers.subscription = {word == "terminated" ? terminated
                            : word == "pending"  ? pending
                                                 : active,
                            seconds(state->ss_expires), seconds(state->ss_retry_after)};
  }
}

}  // namespace

void write_headers(HeaderText& out, Method method, const Headers& headers, const LocalEnd& local,
                   const mcptt::ResourcePriorities& priorities) {
  HeaderWriter writer(out);
  writer.add_common(headers, local, priorities);
  if (headers.asserted_identity) writer.add("P-Asserted-Service: ", icsi);
  if (method == Method::subscribe) writer.add("Accept: ", mcptt::presence_type);
}

Rendering::Rendering(const signalling::Response& response, const LocalEnd& local,
                     const mcptt::ResourcePriorities& priorities) {
  HeaderWriter writer(headers_);
  writer.add_common(response.headers, local, priorities);
  if (response.status == 405) writer.add("Allow: ", allowed_methods);
  if (response.status == 415) writer.add("Accept: ", accepted_types);
  if (response.status == 489) writer.add("Allow-Events: presence");
  const bool has_headers = headers_.size() != 0;
  headers_.push_back('\0');

  body_ = mcptt::encode_body(response.body);
  sip_payload_init(&payload_);
  payload_.pl_data = body_.content.data();
  payload_.pl_len = static_cast<usize_t>(body_.content.size());
  const bool has_body = !body_.type.empty();
  tags_ = {{{TAG_IF(has_headers, SIPTAG_HEADER_STR(headers_.data()))},
            {TAG_IF(has_body, SIPTAG_CONTENT_TYPE_STR(body_.type.c_str()))},
            {TAG_IF(has_body, SIPTAG_PAYLOAD(&payload_))},
            {TAG_END()}}};
}

std::optional<Method> read_method(sip_method_t method) {
  for (const auto& [ours, theirs] : method_table) {
    if (theirs == method) return ours;
  }
  return std::nullopt;
}

Headers read_headers(const sip_t& sip, const mcptt::ResourcePriorities& priorities) {
  Headers headers;
  if (const auto* contact = target_of(sip)) {
    headers.contact = {std::string(view(contact->m_url->url_user)),
                       msg_params_find(contact->m_params, "isfocus") != nullptr};
  }
  for (const auto* id = sip_p_asserted_identity(&sip); id; id = id->paid_next) {
    if (auto uri = read_uri(*id->paid_url); !uri.empty()) headers.asserted_identity = uri;
  }
  read_accept_contact(sip, headers);
  headers.priority = priorities.find(untyped(sip, "Resource-Priority"));
  headers.supported = read_tags(sip.sip_supported);
  headers.required = read_tags(sip.sip_require);
  if (const auto* expires = sip.sip_session_expires) {
    const auto who = text::lower(view(expires->x_refresher));
    headers.session_expires = {read_seconds(expires->x_delta), who == "uac" ? Refresher::uac
                                                               : who == "uas"
                                                                   ? Refresher::uas
                                                                   : Refresher::unstated};
  }
  if (sip.sip_min_se) headers.min_session_interval = read_seconds(sip.sip_min_se->min_delta);
  if (sip.sip_retry_after) headers.retry_after = read_seconds(sip.sip_retry_after->af_delta);
  headers.answer_mode = read_answer_mode(sip);
  read_warnings(sip, headers);
  read_events(sip, headers);
  headers.receives_info = names_info_package(untyped(sip, "Recv-Info"));
  headers.info_package = names_info_package(untyped(sip, "Info-Package"));
  if (sip.sip_allow) {
    headers.allows_update = sip_is_allowed(sip.sip_allow, sip_method_update, "UPDATE") != 0;
  }
  return headers;
}

mcptt::Body read_body(const sip_t& sip) {
  if (!sip.sip_payload) return {};
  std::string type;
  if (const auto* header = sip.sip_content_type) {
    type = view(header->c_type);
    for (const auto* parameter = header->c_params; parameter && *parameter; ++parameter) {
      type.append(";").append(*parameter);
    }
  }
  // Sofia's own multipart and SDP parsers abort or hang on some inputs, so neither is used.
  return mcptt::decode_body(type, {sip.sip_payload->pl_data, sip.sip_payload->pl_len});
}

Uri read_uri(const url_t& url) {
  auto uri = Uri::parse(fmt::format("{}:{}{}{}{}{}", view(url.url_scheme), view(url.url_user),
                                    url.url_user ? "@" : "", view(url.url_host),
                                    url.url_port ? ":" : "", view(url.url_port)));
  return uri ? std::move(*uri) : Uri{};
}

}  // namespace iwf::sip
