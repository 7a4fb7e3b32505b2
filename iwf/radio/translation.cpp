#include "iwf/radio/translation.hpp"

#include <fmt/core.h>

namespace iwf::radio {
namespace {

// In the order of LMR_EVENT_*, from 1, and of LMR_PRIORITY_*, from 0.
constexpr std::array actions{Action::ptt, Action::alert, Action::cancel_alert,
                             Action::cancel_emergency, Action::cancel_imminent_peril};
constexpr std::array priorities{Priority::normal, Priority::imminent_peril, Priority::emergency};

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

Reading read_request(Channel channel, const lmr_event& event) {
  Request request{.channel = channel,
                  .radio = RadioId{event.radio},
                  .action = actions.at(event.kind - 1),
                  .ticket = event.ticket};
  const auto refuse = [&](const std::string& reason) {
    return Reading{.refusal = Outcome{request.radio, request.action, request.ticket, false, reason},
                   .fault = fmt::format("{} refused: {}", name(request.action), reason)};
  };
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
  }
  if (request.action == Action::cancel_emergency) request.alert = event.alert != 0;

  std::string fault;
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

Reading read_event(AdapterId adapter, const lmr_event& event) {
  // A struct cut short could pass an emergency off as a normal call.
  if (event.size < offsetof(lmr_event, pcm) + sizeof event.pcm) {
    return {.fault = fmt::format("event dropped: its size, {}, is too small", event.size)};
  }
  const Channel channel{adapter, Talkgroup{event.talkgroup}};
  if (event.kind >= 1 && event.kind <= actions.size()) return read_request(channel, event);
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

void with_indication(Talkgroup talkgroup, const Indication& indication,
                     const std::function<void(const lmr_indication&)>& use) {
  lmr_indication out{.size = sizeof out, .talkgroup = number(talkgroup), .user = "", .reason = ""};
  lmr_position position{.size = sizeof position};
  const Overloaded fill{
      [&](const Outcome& outcome) {
        out.kind = LMR_INDICATION_RESULT;
        out.radio = number(outcome.radio);
        out.request = place_in(actions, outcome.action) + 1;
        out.ticket = outcome.ticket;
        out.on = outcome.accepted;
        out.reason = outcome.reason.c_str();
      },
      [&](const Confirmation& confirmation) {
        out.kind = LMR_INDICATION_CONFIRMATION;
        out.radio = number(confirmation.radio);
        out.request = place_in(actions, confirmation.action) + 1;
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
      [](const IncomingCall&) {},
      [](const Ringing&) {},
  };
  std::visit(fill, indication);
  use(out);
}

}  // namespace iwf::radio
