#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "iwf/base/types.hpp"
#include "mcptt/body.hpp"
#include "mcptt/warning.hpp"

/// SIP as typed values, and the dialogs built on them. Nothing here does I/O.
namespace iwf::signalling {

using Seconds = std::chrono::seconds;

enum class Method {
  invite,
  bye,
  options,
  prack,
  update,
  info,
  message,
  publish,
  subscribe,
  notify
};
std::string_view name(Method method);

/// The option tags that the gateway knows.
struct OptionTags {
  bool timer = false;
  bool reliable = false;  ///< 100rel
  bool resource_priority = false;
};

/// A Contact always carries the MCPTT feature tags, and the address of the listener in use.
struct Contact {
  std::string user;
  bool focus = false;
};

struct SessionExpires {
  enum class Refresher { unstated, uac, uas };

  Seconds interval{};
  Refresher refresher = Refresher::unstated;
};

/// The Expires of an affiliation and of its subscription (TS 24.379 9.2.2.2.6).
inline constexpr Seconds longest_expiry{4294967295};

/// Subscription-State (RFC 6665 8.2.3).
struct SubscriptionState {
  enum class Phase { active, pending, terminated };

  Phase phase = Phase::active;
  std::optional<Seconds> expires;
  std::optional<Seconds> retry_after;
};

struct Headers {
  std::optional<Contact> contact;
  /// P-Asserted-Identity. In a request, P-Asserted-Service goes with it.
  std::optional<Uri> asserted_identity;
  /// Accept-Contact names g.3gpp.mcptt, and the MCPTT ICSI.
  bool accepts_mcptt = false;
  bool accepts_icsi = false;
  /// Resource-Priority. A value that is not configured reads as absent.
  std::optional<Priority> priority;
  OptionTags supported;
  OptionTags required;
  std::optional<SessionExpires> session_expires;
  std::optional<Seconds> min_session_interval;
  std::optional<Seconds> retry_after;
  std::vector<mcptt::Warning> warnings;
  /// Recv-Info, and Info-Package, name g.3gpp.mcptt-info (RFC 6086).
  bool receives_info = false;
  bool info_package = false;
  /// Read from Allow, if there is one. Our own Allow is always the same.
  std::optional<bool> allows_update;
  /// Event names the presence package. Its id parameter, if it has one, goes into each NOTIFY.
  bool presence_event = false;
  std::string event_id;
  std::optional<Seconds> expires;
  std::optional<Seconds> min_expires;
  /// SIP-ETag and SIP-If-Match (RFC 3903).
  std::string entity_tag;
  std::string if_match;
  std::optional<SubscriptionState> subscription;
  /// Answer-Mode, or Priv-Answer-Mode if it is `forced` (RFC 5373).
  std::optional<AnswerMode> answer_mode;

  bool warns(mcptt::WarningCode code) const;
};

struct Request {
  Method method = Method::options;
  Headers headers;
  mcptt::Body body;
};

struct Response {
  int status = 0;
  Headers headers;
  mcptt::Body body;
  /// The reason phrase as received.
  std::string phrase;
  /// Made here, for a time-out or a transport error: the peer said nothing.
  bool local = false;

  bool success() const { return status >= 200 && status < 300; }
  /// Not a deliberate refusal, so that the same request may succeed later.
  bool transient() const { return status == 408 || status == 480 || status / 100 == 5; }
  /// For people: the status, the phrase and any warning.
  std::string describe() const;
};

Response refusal(int status, mcptt::Warning warning);
Response refusal(int status, mcptt::WarningCode code);
/// With the cause as the text of a Warning.
Response refusal(int status, std::string cause);
Response local_failure(int status, std::string cause);

/// Adds what every MCPTT request between servers carries outside a dialog.
Headers service_headers(const Uri& own_psi);

}  // namespace iwf::signalling
