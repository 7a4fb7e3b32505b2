#include "tools/iwf-lab/player.hpp"

#include <fmt/format.h>

namespace iwf::lab {
namespace {

constexpr Duration quiet_spell = 50ms;
constexpr int longest_settling = 10;  // In quiet spells.
constexpr Duration polling_interval = 10ms;

std::string phrase(std::string_view label, const Facts& facts) {
  return fmt::format("{}{}{}", label, facts.entries().empty() ? "" : " ", facts.str());
}

Facts contents(const Arrival& arrival) {
  return facts_of(arrival.request().headers, arrival.request().body);
}

std::string as_drawn(const Arrival& arrival, const Facts& facts) {
  return phrase(arrival.member.empty() ? arrival.label : arrival.member + ": " + arrival.label,
                facts);
}

std::string line_band(radio::Channel line, const Facts& state) {
  const auto call = state["state"] == none   ? "no call"
                    : state["state"] == "up" ? "in call"
                                             : state["state"];
  return fmt::format("{} to {}: {}, MEPP {}, MPEA {}", number(line.radio), number(line.target),
                     call, state["emergency"], state["alert"]);
}

}  // namespace

Player::Player(Loop& loop, Ladder& ladder, Bench& bench, Duration limit)
    : loop_(loop), ladder_(ladder), bench_(bench), limit_(limit) {
  loop_.on_termination([this] { interrupted_ = true; });
}

std::optional<Failure> Player::play(const Scenario& scenario) {
  std::optional<Failure> failure;
  for (const auto& step : scenario) {
    if (auto mismatch = play(step)) {
      failure = {&step, std::move(*mismatch)};
      break;
    }
  }
  if (const auto* const held = bench_.any_held(); held && !failure) {
    failure = {nullptr, {"a step that answers each request", as_drawn(*held, contents(*held))}};
  }
  if (bench_.busy()) {
    ladder_.heading("The lab leaves.");
    bench_.leave();
    loop_.run_until([this] { return bench_.all_answered(); }, std::min<Duration>(limit_, 2s));
  }
  bench_.stop_listening();
  if (const auto fault = bench_.fault(); fault && !failure) {
    failure = {nullptr, {"the scenario to finish", fault->message}};
  }
  return failure;
}

Player::Verdict Player::play(const Step& step) {
  step_ = &step;
  group_ = step.group;
  if (auto absent = await_join()) return absent;
  const bool acts =
      is_one_of<radio::Request, radio::Release, radio::PositionReport, Answer, Confirm, UserAct>(
          step.deed);
  if (acts) bench_.forget_heard();
  auto verdict = std::visit([this](const auto& deed) { return run(deed); }, step.deed);
  if (is_one_of<Say>(step.deed)) return verdict;
  if (acts || is_one_of<RadioSpeech, UserSpeech>(step.deed)) settle();
  auto no_state = show_state(acts && !is_one_of<radio::Release>(step.deed));
  if (verdict) return verdict;
  if (interrupted_ || bench_.fault()) return Mismatch{"the step to finish", gave_up()};
  return no_state;
}

Player::Verdict Player::await_join() {
  if (!group_ || !joins_by_itself(*group_) || !joined_.insert(group_).second) return std::nullopt;
  // A radio's request from before the scenario may take the place of the join.
  const auto joined = [&] { return party().in_call() && party().wire().acknowledged(); };
  if (await([&] { return joined() || party().held(); }, limit_)) return std::nullopt;
  return Mismatch{"the gateway to join the group, as auto_join says", gave_up()};
}

Player::Verdict Player::run(const Say& say) {
  ladder_.heading(say.text);
  return std::nullopt;
}

Player::Verdict Player::run(const Wait& wait) {
  await([] { return false; }, wait.span);
  return std::nullopt;
}

Player::Verdict Player::run(const radio::Request& request) {
  bench_.radios(*group_).send(request);
  return std::nullopt;
}

Player::Verdict Player::run(const radio::Release& release) {
  bench_.radios(*group_).send(release);
  return std::nullopt;
}

Player::Verdict Player::run(const radio::PositionReport& report) {
  bench_.radios(*group_).send(report);
  return std::nullopt;
}

Player::Verdict Player::run(const Answer& answer) {
  if (!await([&] { return party().held() != nullptr; }, limit_)) {
    return Mismatch{"a request to answer", gave_up()};
  }
  if (const auto error = party().answer(answer)) {
    return Mismatch{"a request that can be accepted", error->message};
  }
  if (await([&] { return party().wire().acknowledged(); }, limit_)) return std::nullopt;
  return Mismatch{"ACK", gave_up()};
}

Player::Verdict Player::run(const Confirm& /*confirm*/) {
  return await_response(party().confirm(), 200);
}

Player::Verdict Player::run(const UserAct& act) {
  return await_response(party().act(act), act.status);
}

Player::Verdict Player::await_response(const std::optional<Error>& not_sent, int status) {
  if (not_sent) return Mismatch{"that this step can be played now", not_sent->message};
  const auto& response = party().response();
  const auto expected = fmt::format("the response {}", status);
  if (!await([&] { return response.has_value(); }, limit_)) return Mismatch{expected, gave_up()};
  if (response->status == status && !response->local) return std::nullopt;
  return Mismatch{expected, response->describe()};
}

Player::Verdict Player::run(const ExpectRequest& expectation) {
  const auto expected = phrase(expectation.label, expectation.facts);
  if (!await([&] { return party().held() != nullptr; }, limit_)) {
    return Mismatch{expected, gave_up()};
  }
  const Arrival& held = *party().held();
  const auto facts = contents(held);
  if (held.label != expectation.label) return Mismatch{expected, phrase(held.label, facts)};
  if (facts.satisfies(expectation.facts)) return std::nullopt;
  return Mismatch{expected, phrase(held.label, facts.answering(expectation.facts))};
}

Player::Verdict Player::run(const ExpectReceipt& /*expectation*/) {
  if (await([&] { return party().has_receipt(); }, limit_)) return std::nullopt;
  return Mismatch{"a receipt", gave_up()};
}

Player::Verdict Player::run(const ExpectEnding& expectation) {
  if (await([&] { return party().has_ending(expectation.label); }, limit_)) return std::nullopt;
  return Mismatch{expectation.label, gave_up()};
}

Player::Verdict Player::run(const ExpectResponse& expectation) {
  const auto& response = party().response();
  auto expected = fmt::format("the response {}", expectation.status);
  if (expectation.warning)
    expected += fmt::format(" with warning {}", number(*expectation.warning));
  if (!await([&] { return response && response->status >= 200; }, limit_)) {
    return Mismatch{expected, gave_up()};
  }
  const bool warned = !expectation.warning || response->headers.warns(*expectation.warning);
  if (response->status == expectation.status && !response->local && warned) return std::nullopt;
  return Mismatch{expected, response->describe()};
}

Player::Verdict Player::run(const ExpectResult& expectation) {
  const auto verdict = [&] {
    return bench_.radios(*group_).verdict(group_->channel, expectation.radio);
  };
  const auto described = [&](std::string_view word) {
    return fmt::format("radio {} {}", number(expectation.radio), word);
  };
  const auto expected = described(expectation.verdict);
  if (!verdict()) return Mismatch{expected, described("has asked for nothing")};
  if (expectation.verdict != "waiting" && !await([&] { return verdict() != "waiting"; }, limit_)) {
    return Mismatch{expected, gave_up("no result")};
  }
  if (verdict() == expectation.verdict) return std::nullopt;
  return Mismatch{expected, described(verdict().value_or(""))};
}

Player::Verdict Player::run(const ExpectHeard& expectation) {
  const auto heard = [&] { return bench_.radios(*group_).heard(group_->channel); };
  const auto arrived = [&] {
    const auto events = heard();
    return std::any_of(events.begin(), events.end(),
                       [&](const Facts& event) { return event.satisfies(expectation.event); });
  };
  if (await(arrived, limit_)) return std::nullopt;
  std::string seen;
  for (const auto& event : heard()) seen += (seen.empty() ? "only " : "; ") + event.str();
  return Mismatch{expectation.event.str(), seen.empty() ? gave_up() : gave_up(seen)};
}

Player::Verdict Player::run(const ExpectState& expectation) {
  const auto expected = expectation.facts.str();
  const Time end = loop_.scheduler().now() + limit_;
  while (true) {
    const auto row = bench_.state(expectation.command, *group_, expectation.radio);
    if (!row) return Mismatch{expected, row.error().message};
    if (row->satisfies(expectation.facts)) return std::nullopt;
    if (loop_.scheduler().now() >= end || interrupted_ || bench_.fault()) {
      return Mismatch{expected, gave_up(row->entries().empty()
                                            ? "no such radio on the status socket"
                                            : "only " + row->answering(expectation.facts).str())};
    }
    await([] { return false; }, polling_interval);
  }
}

bool Player::await(const std::function<bool()>& condition, Duration limit) {
  loop_.run_until([&] { return condition() || interrupted_ || bench_.fault(); }, limit);
  return condition();
}

std::string Player::gave_up(std::string_view seen) const {
  if (interrupted_) return "a signal to stop";
  if (const auto fault = bench_.fault()) return fault->message;
  return fmt::format("{} in {:g} s", seen, limit_ / 1.0s);
}

void Player::settle() {
  for (int spell = 0; spell < longest_settling; ++spell) {
    const auto before = ladder_.arrows();
    if (!await([&] { return ladder_.arrows() != before; }, quiet_spell)) return;
  }
}

std::string Player::group_band(const Facts& state) const {
  std::string call = state["call"] == "true" ? "in call" : "no call";
  if (const auto members = bench_.joined(*group_); !members.empty()) {
    call += fmt::format(" ({})", fmt::join(members, ", "));
  }
  auto text = fmt::format("{}: {}, MEG {}, MIG {}", state["talkgroup"], call, state["emergency"],
                          state["imminent_peril"]);
  return text;
}

Player::Verdict Player::show_state(bool even_if_unchanged) {
  const bool on_line = group_->channel.is_private();
  const auto row = bench_.state(on_line ? "calls" : "groups", *group_);
  if (!row)
    return Mismatch{on_line ? "the line's state" : "the group's state", row.error().message};
  auto text = on_line ? line_band(group_->channel, *row) : group_band(*row);
  if ((*row)["alerts"] != none) text += fmt::format(", alert {}", (*row)["alerts"]);
  if (const auto count = (*row)["undelivered"]; count != "0" && count != none) {
    text += fmt::format(", {} undelivered", count);
  }
  if (even_if_unchanged || text != shown_state_) ladder_.state(text);
  shown_state_ = std::move(text);
  return std::nullopt;
}

}  // namespace iwf::lab
