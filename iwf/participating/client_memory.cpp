// What a client keeps across a restart.
#include "iwf/participating/client.hpp"

namespace iwf::participating {

GroupRecord Client::record() const {
  GroupRecord record = state_.record(settings_.id);
  for (const Job& job : backlog_.jobs()) {
    if (job.is_call(Priority::normal) || job.overtaken || job.moves) continue;
    record.undelivered.push_back(
        {job.radio->number, job.action, job.priority, job.alert, job.position});
  }
  return record;
}

void Client::restore(const GroupRecord& record) {
  state_.restore(record, services_.roster, settings_.channel, services_.scheduler.now());
  bool cancelled = false;
  for (const RequestRecord& kept : record.undelivered) {
    const radio::Request request{settings_.channel, kept.radio, kept.action,
                                 kept.priority,     kept.alert, kept.position};
    // Sent now, it could end another emergency or peril, which began while the gateway was down.
    if (kept.action == Action::cancel_emergency || kept.action == Action::cancel_imminent_peril) {
      cancelled = cancelled || kept.action == Action::cancel_emergency;
      reporter_.result(request, {false, "the gateway restarted before the answer came"});
      continue;
    }
    Radio& radio = services_.roster.heard(settings_.channel, kept.radio);
    Job& job = backlog_.add_anew({&radio, kept.action, kept.priority, kept.alert, kept.position});
    // It may or may not have arrived, so nothing that the gateway knows makes it needless.
    job.forced = true;
    job.waiters.push_back(request);
  }

  const auto& jobs = backlog_.jobs();
  const auto is_due = [](const Job& job) { return job.concerns_group(); };
  if (record.emergency && std::none_of(jobs.begin(), jobs.end(), is_due)) {
    // The cancel may have arrived, and stating the emergency would then raise it anew.
    cancelled ? rejoin() : resume_emergency();
  }
  advance();
}

/// As a client would: its own emergency it states again, and another's it only rejoins.
void Client::resume_emergency() {
  for (auto& [number, radio] : state_.radios()) {
    if (radio.megc != mcptt::Megc::granted) continue;
    backlog_.add_anew({&radio, Action::ptt, Priority::emergency}).forced = true;
    return;
  }
  rejoin();
}

}  // namespace iwf::participating
