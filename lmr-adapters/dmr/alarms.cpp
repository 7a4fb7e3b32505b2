#include "lmr-adapters/dmr/alarms.hpp"

#include <algorithm>

namespace lmr::dmr {
namespace {

constexpr std::uint8_t answers_alarm = 0x80 | Csbk::alarm;
/// Sooner than a radio repeats itself, the same alarm is a copy made by the network.
constexpr Duration alarm_copy_time = 300ms;
constexpr std::size_t most_alarms = 4096;
constexpr Duration csbk_spacing = 60ms;
constexpr Duration csbk_slot_wait = 2s;
/// A late acknowledgement could be taken for the answer to a newer alarm.
constexpr Duration acknowledgement_life = 5s;
constexpr unsigned alarm_sendings = 3;
constexpr Duration alarm_interval = 2s;

}  // namespace

void Alarms::receive(const Traffic& traffic) {
  const auto csbk = read_csbk(traffic.burst);
  if (!csbk) {
    return context_.log(LMR_LOG_WARNING, "a control block from radio {} is damaged beyond repair",
                        traffic.source);
  }
  if (csbk->opcode == Csbk::alarm) return raise(traffic, *csbk);
  if (csbk->opcode == Csbk::acknowledge && csbk->service == answers_alarm) {
    std::erase_if(outgoing_, [&](const Outgoing& ours) {
      return ours.sent > 0 && ours.csbk.source == csbk->destination;
    });
    return;
  }
  context_.log(LMR_LOG_DEBUG, "control block {:#04x} from radio {} is ignored", csbk->opcode,
               traffic.source);
}

void Alarms::raise(const Traffic& traffic, const Csbk& alarm) {
  const std::uint32_t radio = traffic.source != 0 ? traffic.source : alarm.source;
  if (outlet_.has_sent_alarm(radio)) return;
  // A master that routes between talkgroups rewrites the packet's, and not the block's.
  const bool routed = !traffic.is_private && traffic.destination != 0;
  Path path{context_.options.meant_by(routed ? traffic.destination : alarm.destination)};
  // The block does not say whether it is for a group or a unit. Only the packet does.
  if (traffic.is_private && context_.options.is_ours(alarm.destination)) {
    path = Path::line(radio, alarm.destination);
  }
  if (alarm.feature != Csbk::alarm_feature && alarm.feature != 0) {
    return context_.log(LMR_LOG_WARNING,
                        "radio {} sent what may be another make's alarm on {} (feature "
                        "set {:#04x}); it is not passed on",
                        radio, path.text(), alarm.feature);
  }

  const auto known = raised_.find({radio, path});
  if (known != raised_.end() && known->second.alarm == alarm &&
      context_.now - known->second.heard < alarm_copy_time) {
    return;
  }
  if (known == raised_.end() && raised_.size() >= most_alarms) {
    raised_.erase(std::min_element(raised_.begin(), raised_.end(), [](auto& one, auto& other) {
      return one.second.heard < other.second.heard;
    }));
  }
  // The gateway merges repeats, and it alone knows whether the alert still stands.
  raised_[{radio, path}] = {alarm, context_.now,
                            context_.request(path, {.kind = LMR_EVENT_ALERT, .radio = radio})};
}

void Alarms::answered(const lmr_indication& result) {
  const auto found = raised_.find({result.radio, Path::of(result)});
  if (found == raised_.end() || found->second.ticket != result.ticket) return;
  found->second.ticket = 0;
  if (result.on == 0) {
    return context_.log(LMR_LOG_ERROR, "radio {}'s alarm on {} is not acknowledged: {}",
                        result.radio, Path::of(result).text(), result.reason);
  }
  const Csbk answer{.opcode = Csbk::acknowledge,
                    .feature = found->second.alarm.feature,
                    .service = answers_alarm,
                    .destination = result.radio,
                    .source = context_.options.default_radio_id};
  std::erase_if(outgoing_, [&](const Outgoing& ours) { return ours.csbk == answer; });
  if (result.radio != 0) outgoing_.push_front({answer, "", context_.now, context_.now});
}

void Alarms::show(const lmr_indication& alert, std::uint32_t radio) {
  bool unsent = false;
  std::erase_if(outgoing_, [&](const Outgoing& ours) {
    const bool same = ours.csbk.opcode == Csbk::alarm && ours.user == alert.user &&
                      ours.csbk.destination == alert.talkgroup;
    unsent = unsent || (same && ours.sent == 0);
    return same;
  });
  if (alert.on == 0) {
    return context_.log(unsent ? LMR_LOG_WARNING : LMR_LOG_INFO,
                        "{}'s alert on talkgroup {} has ended{}", alert.user, alert.talkgroup,
                        unsent ? " before it could be sent" : ", which DMR cannot show");
  }
  if (outgoing_.size() >= most_alarms) {
    return context_.log(LMR_LOG_ERROR, "{}'s alert on talkgroup {} is not sent: too many wait",
                        alert.user, alert.talkgroup);
  }
  if (alert.position != nullptr) {
    context_.log(LMR_LOG_INFO, "DMR cannot show where {} is: {:.5f}, {:.5f}", alert.user,
                 alert.position->latitude, alert.position->longitude);
  }
  const Csbk alarm{.opcode = Csbk::alarm,
                   .feature = Csbk::alarm_feature,
                   .service = static_cast<std::uint8_t>(++sequence_ & 0x0FU),
                   .destination = alert.talkgroup,
                   .source = radio};
  outgoing_.push_back({alarm, alert.user, context_.now, context_.now});
}

Time Alarms::advance(bool link_up, bool slot_free) {
  const Time now = context_.now;
  std::erase_if(outgoing_, [&](const Outgoing& ours) {
    if (ours.csbk.opcode == Csbk::alarm || now < ours.since + acknowledgement_life) return false;
    context_.log(LMR_LOG_WARNING, "radio {}'s alarm was accepted, but the radio cannot be told",
                 ours.csbk.destination);
    return true;
  });
  if (!link_up) return Time::max();

  const auto turn = [&](const Outgoing& ours) {
    return std::max(next_burst_, slot_free ? ours.due : ours.due + csbk_slot_wait);
  };
  const auto next = std::find_if(outgoing_.begin(), outgoing_.end(),
                                 [&](const Outgoing& ours) { return turn(ours) <= now; });
  if (next != outgoing_.end() && send(*next)) outgoing_.erase(next);
  Time due = Time::max();
  for (const Outgoing& ours : outgoing_) due = std::min(due, turn(ours));
  return due;
}

bool Alarms::send(Outgoing& outgoing) {
  const Csbk& csbk = outgoing.csbk;
  const bool is_alarm = csbk.opcode == Csbk::alarm;
  Traffic traffic = outlet_.begin(csbk.source, csbk.destination, !is_alarm);
  traffic.type = DataType::csbk;
  traffic.burst = write_csbk(csbk, context_.options.colour_code);
  outlet_.send(traffic, is_alarm);
  next_burst_ = context_.now + csbk_spacing;
  outgoing.due = context_.now + alarm_interval;
  return !is_alarm || ++outgoing.sent == alarm_sendings;
}

}  // namespace lmr::dmr
