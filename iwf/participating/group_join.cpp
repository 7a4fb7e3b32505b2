// Joining a chat group with no radio asking (TS 24.379 10.1.2.2.1.1).
#include <fmt/core.h>

#include "iwf/participating/group.hpp"

namespace iwf::participating {

void Group::may_join(bool may) {
  const bool joins = may && settings_.auto_join;
  if (std::exchange(joins_, joins) == joins) return;
  joining_.reset();
  join_.stop();
  if (joins && !engagement()) join_.ask();
}

void Group::keep_joined() {
  if (!joins_) return;
  const auto& jobs = backlog_.jobs();
  const bool needless =
      !dialogs_.empty() ||
      std::any_of(jobs.begin(), jobs.end(), [](const Job& job) { return job.concerns_group(); });
  if (needless) {
    // A radio's request does not wait for the join: its own INVITE takes the place.
    joining_.reset();
    join_.stop();
    if (call()) join_.succeed();
  } else if (!join_.busy()) {
    join_.retry({.status = 480});
  }
}

void Group::join() {
  // A join lasts for ever, so it may not take the ports that are kept back for emergencies.
  auto session = services_.sessions.call(route(), side(), Priority::normal);
  if (!session) return on_joined(session.error());
  joining_ = std::move(*session);
  const McpttId& id = services_.settings.gateway_id;
  const mcptt::Info info{.session_type = mcptt::SessionType::chat,
                         .request_uri = Uri(settings_.id),
                         .calling_user = id,
                         .client_id = client_id_of(id)};
  joining_->attach({.priority = [this] { return state_.priority(); }});
  joining_->invite(state_.priority(), {.info = info}, [this](const signalling::Response& response) {
    pacer_.note(response);
    on_joined(response);
  });
}

void Group::on_joined(const signalling::Response& response) {
  auto session = std::move(joining_);
  const McpttId& id = services_.settings.gateway_id;
  reporter_.concerning(session ? session->call_id() : "");
  if (session && session->up()) {
    const std::string call_id = adopt(std::move(session), {}).session->call_id();
    state_.granted_in_call.clear();
    reporter_.call(true, id);
    // The answer may show a call for help in progress. Our join asked nothing, so it ends none.
    const auto& info = response.body.info;
    if (!info || (info->emergency != true && info->imminent_peril != true)) return advance();
    mcptt::Info raised{.calling_user = info->calling_user};
    (info->emergency == true ? raised.emergency : raised.imminent_peril) = true;
    return on_indications({.info = raised}, call_id, true);
  }
  const Duration wait = join_.retry(response);
  reporter_.log(join_.failures() == 1 ? Severity::warning : Severity::debug, "call",
                fmt::format("cannot join: {}; trying again in {:.0f} s",
                            response.success() ? "the answer has no usable speech stream"
                                               : response.describe(),
                            std::chrono::duration<double>(wait).count()));
  call_if_set(on_refused, id, response);
}

}  // namespace iwf::participating
