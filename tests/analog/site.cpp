#include "tests/analog/site.hpp"

#include <algorithm>

#include "lmr-adapters/analog/rtp.hpp"
#include "lmr-adapters/analog/usrp.hpp"

namespace lmr::analog::test {
namespace {

Gateway& gateway_of(const lmr_host* host) {
  return *static_cast<Gateway*>(host->reserved);
}

}  // namespace

Gateway::Gateway(Keys keys) : keys_(std::move(keys)) {
  keys_.merge(Keys{{"protocol", "usrp"},
                   {"listen", "127.0.0.1:32001"},
                   {"remote", "127.0.0.1:34001"},
                   {"talkgroup", "101"}});
  for (const auto& key : keys_) {
    if (key.second.empty()) continue;
    settings_.push_back({sizeof(lmr_setting), 1, key.first.c_str(), key.second.c_str()});
  }
  for (const auto& setting : settings_) pointers_.push_back(&setting);
  pointers_.push_back(nullptr);

  host.reserved = this;
  host.settings = pointers_.data();
  host.problem = [](const lmr_host* self, std::uint32_t, const char* text) {
    gateway_of(self).problems.emplace_back(text);
  };
  host.log = [](const lmr_host* self, std::uint32_t, const char* text) {
    gateway_of(self).log.emplace_back(text);
  };
  host.event = [](const lmr_host* self, const lmr_event* event) {
    gateway_of(self).on_event(*event);
  };
  host.link = [](const lmr_host* self, std::uint32_t up, const char*) {
    gateway_of(self).links.emplace_back(up != 0 ? "up" : "down");
  };
  Settings settings(host);
  config = read_config(settings);
}

bool Gateway::logged(std::string_view part) const {
  return std::any_of(log.begin(), log.end(),
                     [&](const auto& line) { return line.find(part) != std::string::npos; });
}

void Gateway::on_event(const lmr_event& event) {
  constexpr std::array names{
      "",      "ptt",     "alert", "cancel_alert", "cancel_emergency", "cancel_peril",
      "voice", "release", "open"};
  REQUIRE(event.talkgroup == 101);
  if (event.kind == LMR_EVENT_VOICE) {
    speech.insert(speech.end(), event.pcm, event.pcm + LMR_FRAME_SAMPLES);
    return;
  }
  if (event.kind < LMR_EVENT_VOICE) requests.push_back(event);
  const bool peril = event.priority == LMR_PRIORITY_IMMINENT_PERIL;
  events.push_back(fmt::format("{} {}", peril ? "peril" : names.at(event.kind),
                               event.kind == LMR_EVENT_CHANNEL_OPEN ? event.ticket : event.radio));
}

Site::Site(Keys keys)
    : Gateway(std::move(keys)),
      channel(
          config, host, [this](Bytes datagram) { return on_datagram(datagram); }, 1) {
  REQUIRE(problems == Lines{});
  if (config.protocol == Protocol::rtp) {
    wire_ = std::make_unique<Rtp>(Law::a, 2);
  } else {
    wire_ = std::make_unique<Usrp>(false);
  }
  channel.start(now);
}

void Site::wait(Duration duration) {
  const Time end = now + duration;
  for (Time due = channel.step(now); due <= end; due = channel.step(now)) {
    REQUIRE(due > now);
    now = due;
  }
  now = end;
}

void Site::deliver(Bytes datagram) {
  channel.receive(datagram, config.remote, now);
  channel.step(now);
}

void Site::play(const Samples& audio) {
  for (const Frame& frame : frames_of(audio)) {
    deliver(wire_->write(frame, now));
    wait(frame_time);
  }
}

void Site::unkey() {
  if (const auto end = wire_->write_end(); !end.empty()) deliver(end);
}

void Site::over(const Samples& audio) {
  play(audio);
  unkey();
}

void Site::tell(lmr_indication indication) {
  if (indication.talkgroup == 0) indication.talkgroup = 101;
  if (!indication.user) indication.user = "sip:alice@mcptt.example";
  if (!indication.reason) indication.reason = "";
  channel.indicate(indication, now);
  channel.step(now);
}

void Site::answer(std::size_t request, bool accepted, const char* reason) {
  const lmr_event event = requests.at(request);
  tell({.kind = LMR_INDICATION_RESULT,
        .radio = event.radio,
        .request = event.kind,
        .on = accepted ? 1U : 0U,
        .ticket = event.ticket,
        .reason = reason});
}

void Site::talker(std::uint32_t priority) {
  tell({.kind = LMR_INDICATION_TALKER, .priority = priority, .ticket = 7});
}

void Site::say(const Samples& audio) {
  for (const Frame& frame : frames_of(audio)) {
    tell({.kind = LMR_INDICATION_VOICE, .pcm = frame.data()});
    wait(frame_time);
  }
}

std::error_code Site::on_datagram(Bytes datagram) {
  const Arrival arrival = wire_->read(datagram, now);
  REQUIRE(arrival.fault == "");
  aired = std::move(aired) + arrival.audio;
  if (!arrival.audio.empty()) frame_times.push_back(now);
  if (arrival.end) ++ends;
  return send_error;
}

std::ptrdiff_t sound_in(const Samples& samples) {
  // A-law has no zero.
  const auto sounds = [](int sample) { return std::abs(sample) > 8; };
  return std::count_if(samples.begin(), samples.end(), sounds) / 8;
}

}  // namespace lmr::analog::test
