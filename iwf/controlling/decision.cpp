#include "iwf/controlling/decision.hpp"

namespace iwf::controlling {
namespace {

using mcptt::Info;
using mcptt::Warning;
using Via = Ask::Via;

class Judge {
 public:
  Judge(const Ask& ask, const State& state, const GroupSettings& group)
      : ask_(ask),
        state_(state),
        group_(group),
        emergency_(ask.info.emergency),
        alert_(ask.info.alert),
        peril_(ask.info.imminent_peril),
        decision_{.change = {ask.actor.id, state.priority, state.priority}} {
    decision_.change.broadcast = ask.info.broadcast == true;
  }

  Decision run() {
    if (!read_indications()) return decision_;
    weigh_alert();
    if (emergency_ == true) {
      raise_emergency();
    } else if (emergency_ == false && state_.priority == Priority::emergency) {
      cancel_emergency();
    } else if (peril_ == true) {
      raise_peril();
    } else if (peril_ == false && state_.priority == Priority::imminent_peril) {
      cancel_peril();
    } else if (alert_objection_ && ask_.via == Via::message) {
      refuse(*alert_objection_, {});  // 12.1.3.1 and 12.1.3.2
    }
    if (decision_.response.success()) check_resource_priority();
    if (decision_.response.success()) complete_acceptance();
    return decision_;
  }

 private:
  /// Drops what a client states only for completeness, and refuses real contradictions.
  bool read_indications() {
    if (ask_.via == Via::invite) {
      // Joining a call cancels nothing.
      for (auto* indication : {&emergency_, &alert_, &peril_}) {
        if (*indication == false) indication->reset();
      }
    }
    if (alert_ == false && (emergency_ == true || peril_ == true)) alert_.reset();

    // 6.3.3.1.17.
    const bool downgrade = emergency_ == false && state_.priority == Priority::emergency;
    if (peril_ == true && (emergency_ == true || downgrade)) {
      decision_.response = signalling::refusal(403, mcptt::WarningCode::invalid_combination);
      return false;
    }
    if (ask_.via != Via::message || (emergency_ != true && peril_ != true)) return true;
    emergency_.reset();
    peril_.reset();
    if (alert_ == true) return true;
    decision_.response =
        signalling::refusal(403, Warning::not_allowed("a priority call needing an INVITE"));
    return false;
  }

  void weigh_alert() {
    const Actor& actor = ask_.actor;
    if (alert_ == true) {
      alert_objection_ = object_to_raising(Right::alert, actor, group_);
      if (alert_objection_) return;
      // A repeat with no location must not wipe the one that is known.
      const auto known = state_.alerts.find(actor.id);
      const bool keeps = !ask_.location && known != state_.alerts.end();
      decision_.change.alert = {actor.id, true,
                                keeps ? known->second->alert->location : ask_.location,
                                actor.profile.organisation};
    }
    const McpttId owner = ask_.info.originated_by.value_or(actor.id);
    if (alert_ == false && state_.alerts.contains(owner)) {
      alert_objection_ =
          object_to_cancelling(Right::cancel_alert, actor, group_, owner == actor.id);
      if (alert_objection_) return;
      decision_.change.alert = {.owner = owner, .owner_named = ask_.info.originated_by.has_value()};
    }
  }

  /// 10.1.2.4.1.1 steps 4 and 11; 10.1.2.4.1.2 steps 2 and 3; 6.3.3.1.14.
  void raise_emergency() {
    if (const auto objection = object_to_raising(Right::emergency, ask_.actor, group_)) {
      return refuse(*objection, {.emergency = false, .alert = false});
    }
    raise_to(Priority::emergency);
  }

  /// 10.1.2.4.1.2 steps 4 and 5; 12.1.3.3.
  void cancel_emergency() {
    if (const auto objection = object_to_cancel(Right::cancel_emergency)) {
      return refuse(*objection, {.emergency = true});
    }
    // 10.1.1.4.7 step 7a. A dispatcher can still end it, as a microphone can stick.
    const Actor& actor = ask_.actor;
    if (state_.talker != actor.id && state_.initiators.contains(state_.talker) &&
        !actor.profile.dispatcher) {
      return refuse(Warning::not_allowed("a user in emergency talking"), {.emergency = true});
    }
    end_priority();
  }

  /// 10.1.2.4.1.1 steps 5, 12 and 21; 10.1.2.4.1.3 steps 1 and 2.
  void raise_peril() {
    if (const auto objection = object_to_raising(Right::imminent_peril, ask_.actor, group_)) {
      return refuse(*objection, {.imminent_peril = false});
    }
    if (state_.priority != Priority::emergency) return raise_to(Priority::imminent_peril);
    decision_.urgent = decision_.in_part = true;
    decision_.response.body.info = {.emergency = true, .imminent_peril = false};
  }

  /// 10.1.2.4.1.3 steps 3 and 4; 10.1.6.4.1.1 steps 3 to 5.
  void cancel_peril() {
    if (const auto objection = object_to_cancel(Right::cancel_imminent_peril)) {
      return refuse(*objection, {.imminent_peril = ask_.refused_peril_cancel_ind});
    }
    end_priority();
  }

  Objection object_to_cancel(Right right) const {
    return object_to_cancelling(right, ask_.actor, group_,
                                state_.initiators.contains(ask_.actor.id));
  }

  void raise_to(Priority priority) {
    decision_.urgent = decision_.sets_priority = true;
    decision_.change.after = priority;
    decision_.change.seconded =
        state_.priority == priority && !state_.initiators.contains(ask_.actor.id);
  }

  void end_priority() {
    decision_.sets_priority = true;
    decision_.change.after = Priority::normal;
  }

  /// Step 6 of 10.1.2.4.1.1 and of 10.1.2.4.1.2. An emergency or a cancel is corrected instead.
  void check_resource_priority() {
    const Change& change = decision_.change;
    const Priority claimed = ask_.resource_priority.value_or(Priority::normal);
    const bool earned = claimed == Priority::normal || claimed == change.before ||
                        claimed == change.after || emergency_ == true ||
                        (claimed == Priority::imminent_peril && peril_ == true);
    if (earned || change.after < change.before) return;
    decision_.change.after = change.before;
    decision_.change.seconded = decision_.urgent = decision_.in_part = false;
    refuse(Warning::not_allowed("a Resource-Priority that the call does not have"), {});
  }

  void complete_acceptance() {
    auto& info = decision_.response.body.info;
    if (alert_objection_) {
      // 10.1.2.4.1.1 step 20; 10.1.2.4.1.2 steps 14 and 15.
      decision_.in_part = true;
      if (!info) info.emplace();
      info->alert = alert_ == false;
      if (emergency_ == true) info->emergency = true;
    }
    const Priority priority = decision_.change.after;
    if (ask_.via != Via::invite || priority == Priority::normal) return;
    decision_.sets_priority = true;
    if (decision_.urgent) return;
    // Whoever joins learns what the call is.
    if (!info) info.emplace();
    (priority == Priority::emergency ? info->emergency : info->imminent_peril) = true;
  }

  /// The body also says what became of the alert, which is decided by itself.
  void refuse(const Warning& warning, Info info) {
    if (alert_objection_) info.alert = alert_ == false;
    if (const auto& alert = decision_.change.alert) info.alert = alert->active;
    decision_.response = signalling::refusal(403, warning);
    if (info.has_indication()) decision_.response.body.info = std::move(info);
  }

  const Ask& ask_;
  const State& state_;
  const GroupSettings& group_;
  std::optional<bool> emergency_;
  std::optional<bool> alert_;
  std::optional<bool> peril_;
  Objection alert_objection_;
  Decision decision_;
};

}  // namespace

Decision decide(const Ask& ask, const State& state, const GroupSettings& group) {
  return Judge(ask, state, group).run();
}

std::optional<Info> receipt_for(const Info& asked, const McpttId& by, bool alert_stands) {
  if (!asked.alert && asked.emergency != false) return std::nullopt;
  Info receipt{.calling_user = by, .client_id = asked.client_id};
  if (asked.alert) {
    receipt.alert = alert_stands;
    receipt.alert_received = true;
  }
  if (asked.emergency == false) {
    receipt.emergency = false;
    receipt.emergency_received = true;
  }
  return receipt;
}

}  // namespace iwf::controlling
