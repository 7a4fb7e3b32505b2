#include "iwf/radio/translation.hpp"

#include <fmt/core.h>

namespace iwf::radio {
namespace {

// Each action, and its kind of event in the same place.
constexpr std::array actions{Action::ptt,
                             Action::alert,
                             Action::cancel_alert,
                             Action::cancel_emergency,
                             Action::cancel_imminent_peril,
                             Action::answer,
                             Action::hang_up};
constexpr std::array<std::uint32_t, actions.size()> request_kinds{LMR_EVENT_PTT,
                                                                  LMR_EVENT_ALERT,
                                                                  LMR_EVENT_CANCEL_ALERT,
                                                                  LMR_EVENT_CANCEL_EMERGENCY,
                                                                  LMR_EVENT_CANCEL_IMMINENT_PERIL,
                                                                  LMR_EVENT_ANSWER,
                                                                  LMR_EVENT_HANG_UP};
// In the order of LMR_ANSWER_*, from 1, and of LMR_PRIORITY_*, from 0.
constexpr std::array answer_modes{AnswerMode::automatic, AnswerMode::manual, AnswerMode::forced};
constexpr std::array priorities{Priority::normal, Priority::imminent_peril, Priority::emergency};

constexpr auto two_addresses = "it has both a talkgroup and a target";

static_assert(std::tuple_size_v<Pcm> == LMR_FRAME_SAMPLES);

template <typename Table>
std::uint32_t place_in(const Table& table, typename Table::value_type value) {
  return static_cast<std::uint32_t>(std::find(table.begin(), table.end(), value) - table.begin());
}

Result<Position> read_position(const lmr_position& theirs) {
  // Zero is a place too, so a missing coordinate must not be read as one.
  if (theirs.size < offsetof(lmr_position, longitude) + sizeof theirs.longitude) {
    return Error{"its size is not set"};
  }
  return Position::from_degrees(theirs.latitude, theirs.longitude);
}

Reading read_location(AdapterId adapter, const lmr_event& event) {
  if (event.position == nullptr) return {.fault = "location dropped: it has no position"};
  const auto position = read_position(*event.position);
  if (!position) return {.fault = "location dropped: " + position.error().message};
  return {.input = PositionReport{adapter, RadioId{event.radio}, *position}};
}

Reading read_request(Channel channel, const lmr_event& event) {
  Request request{.channel = channel,
                  .radio = RadioId{event.radio},
                  .action = actions.at(place_in(request_kinds, event.kind)),
                  .ticket = event.ticket};
  const auto refuse = [&](const std::string& reason) {
    return Reading{.refusal = Outcome{request.radio, request.action, request.ticket, false, reason},
                   .channel = channel,
                   .fault = fmt::format("{} refused: {}", name(request.action), reason)};
  };
  if (channel.is_private() && event.talkgroup != 0) return refuse(two_addresses);
  if (!channel.is_private() &&
      (request.action == Action::answer || request.action == Action::hang_up)) {
    return refuse("it has no target");
  }
  std::string fault;
  if (request.action == Action::ptt) {
    if (event.priority >= priorities.size()) {
      return refuse(fmt::format("there is no priority {}", event.priority));
    }
    request.priority = priorities.at(event.priority);
    request.alert = event.alert != 0;
    // To go on without the alert would acknowledge one that nobody has heard.
    if (request.alert && request.priority != Priority::emergency) {
      return refuse("only an emergency key-up can raise an alert");
    }
    request.broadcast = event.broadcast != 0 && !channel.is_private();
    if (event.answer_mode > answer_modes.size()) {
      fault = fmt::format("ptt sent on without its answer mode: there is no mode {}",
                          event.answer_mode);
    } else if (event.answer_mode != LMR_ANSWER_DEFAULT && channel.is_private()) {
      request.answer_mode = answer_modes.at(event.answer_mode - 1);
    }
  }
  if (request.action == Action::cancel_emergency) request.alert = event.alert != 0;

  if (event.position != nullptr) {
    if (const auto position = read_position(*event.position)) {
      request.position = *position;
    } else {
      fault = fmt::format("{} sent on without its position: {}", name(request.action),
                          position.error().message);
    }
  }
  return {.input = request, .fault = fault};
}

}  // namespace

Reading read_event(AdapterId adapter, const lmr_event& theirs) {
  const auto event = read_sized(theirs);
  // A struct cut short could pass an emergency off as a normal call.
  if (event.size < offsetof(lmr_event, pcm) + sizeof event.pcm) {
    return {.fault = fmt::format("event dropped: its size, {}, is too small", event.size)};
  }
  if (event.kind == LMR_EVENT_LOCATION) return read_location(adapter, event);
  const auto channel = event.target == 0
                           ? Channel{adapter, Talkgroup{event.talkgroup}}
                           : Channel::line(adapter, RadioId{event.radio}, RadioId{event.target});
  if (place_in(request_kinds, event.kind) < actions.size()) return read_request(channel, event);
  if (channel.is_private() && event.talkgroup != 0) {
    return {.fault = fmt::format("event dropped: {}", two_addresses)};
  }
  if (event.kind == LMR_EVENT_RELEASE) return {.input = Release{channel, RadioId{event.radio}}};
  if (event.kind == LMR_EVENT_CHANNEL_OPEN) return {.input = ChannelOpen{channel, event.ticket}};
  if (event.kind != LMR_EVENT_VOICE) {
    return {.fault = fmt::format("event dropped: there is no kind {}", event.kind)};
  }
  if (event.pcm == nullptr) return {.fault = "voice dropped: it has no samples"};
  Voice voice{channel, RadioId{event.radio}};
  std::copy_n(event.pcm, voice.pcm.size(), voice.pcm.begin());
  return {.input = voice};
}

void with_indication(Channel channel, const Indication& indication,
                     const std::function<void(const lmr_indication&)>& use) {
  lmr_indication out{.size = sizeof out,
                     .talkgroup = number(channel.talkgroup),
                     .user = "",
                     .reason = "",
                     .target = number(channel.target),
                     .line_radio = number(channel.radio)};
  lmr_position position{.size = sizeof position};
  const Overloaded fill{
      [&](const Outcome& outcome) {
        out.kind = LMR_INDICATION_RESULT;
        out.radio = number(outcome.radio);
        out.request = request_kinds.at(place_in(actions, outcome.action));
        out.ticket = outcome.ticket;
        out.on = outcome.accepted;
        out.reason = outcome.reason.c_str();
      },
      [&](const Confirmation& confirmation) {
        out.kind = LMR_INDICATION_CONFIRMATION;
        out.radio = number(confirmation.radio);
        out.request = request_kinds.at(place_in(actions, confirmation.action));
      },
      [&](const PriorityChange& change) {
        out.kind = LMR_INDICATION_PRIORITY;
        out.priority = place_in(priorities, change.priority);
      },
      [&](const AlertChange& change) {
        out.kind = LMR_INDICATION_ALERT;
        out.radio = number(change.radio);
        out.user = change.user.str().c_str();
        out.on = change.active;
        if (!change.position) return;
        position.latitude = change.position->latitude();
        position.longitude = change.position->longitude();
        out.position = &position;
      },
      [&](const CallChange& change) {
        out.kind = LMR_INDICATION_CALL;
        out.user = change.user.str().c_str();
        out.on = change.active;
        out.broadcast = change.broadcast;
        out.reason = change.reason.c_str();
      },
      [&](const FloorChange& change) {
        out.kind = LMR_INDICATION_FLOOR;
        out.radio = number(change.radio);
        out.on = change.granted;
      },
      [&](const Talker& talker) {
        out.kind = LMR_INDICATION_TALKER;
        out.radio = number(talker.radio);
        out.user = talker.user.str().c_str();
        out.ticket = talker.ticket;
        out.priority = place_in(priorities, talker.priority);
      },
      [&](const Speech& speech) {
        out.kind = LMR_INDICATION_VOICE;
        out.pcm = speech.pcm.data();
      },
      [&](const Idle&) { out.kind = LMR_INDICATION_IDLE; },
      [&](const IncomingCall& call) {
        out.kind = LMR_INDICATION_INCOMING_CALL;
        out.user = call.user.str().c_str();
        out.priority = place_in(priorities, call.priority);
        out.on = call.manual;
      },
      [&](const Ringing&) { out.kind = LMR_INDICATION_RINGING; },
  };
  std::visit(fill, indication);
  use(out);
}

}  // namespace iwf::radio
