#include "tests/dmr/site.hpp"

#include <algorithm>
#include <utility>

namespace lmr::dmr::test {
namespace {

Host& owner_of(const lmr_host* host) {
  return *static_cast<Host*>(host->reserved);
}

void record(const lmr_host* host, const lmr_event* event) {
  constexpr std::array kinds{
      "",      "ptt",     "alert", "cancel_alert", "cancel_emergency", "cancel_peril",
      "voice", "release", "open",  "answer",       "hang_up"};
  constexpr std::array priorities{"", " peril", " emergency"};
  Host& self = owner_of(host);
  if (event->ticket != 0) self.ticket = event->ticket;
  const auto where = event->target == 0 ? fmt::format("{}", event->talkgroup)
                                        : fmt::format("to {}", event->target);
  if (event->kind == LMR_EVENT_VOICE) {
    self.heard.push_back(event->pcm[0]);
    self.events.emplace_back("voice");
  } else if (event->kind == LMR_EVENT_CHANNEL_OPEN) {
    self.events.push_back(event->target == 0 ? "open " + where
                                             : fmt::format("open {} {}", event->radio, where));
  } else {
    self.events.push_back(fmt::format("{} {} {}{}{}", kinds.at(event->kind), event->radio, where,
                                      priorities.at(event->priority),
                                      event->broadcast != 0 ? " broadcast" : ""));
  }
}

}  // namespace

Host::Host(Keys changes) : keys(std::move(changes)) {
  keys.insert({{"master", "127.0.0.1:62031"},
               {"password", "sesame"},
               {"repeater_id", "310001"},
               {"slot", "2"}});
  settings.reserve(keys.size());
  for (const auto& [key, value] : keys) {
    if (value == "-") continue;
    list.push_back(
        &settings.emplace_back(lmr_setting{sizeof(lmr_setting), 1, key.c_str(), value.c_str()}));
  }
  list.push_back(nullptr);
  host = {.size = sizeof host, .reserved = this, .folder = ".", .settings = list.data()};
  host.problem = [](const lmr_host* self, std::uint32_t, const char* text) {
    owner_of(self).problems += fmt::format("{}\n", text);
  };
  host.log = [](const lmr_host* self, std::uint32_t, const char* text) {
    owner_of(self).log += fmt::format("{}\n", text);
  };
  host.event = record;
  host.link = [](const lmr_host* self, std::uint32_t is_up, const char* text) {
    owner_of(self).up = is_up != 0;
    owner_of(self).detail = text;
  };
}

std::string Host::told() {
  std::string text;
  for (auto at = events.begin(); at != events.end();) {
    const auto next = std::find_if(at, events.end(), [&](auto& other) { return other != *at; });
    text += (text.empty() ? "" : ", ") + *at + (next - at > 1 ? fmt::format("*{}", next - at) : "");
    at = next;
  }
  events.clear();
  return text;
}

Traffic Over::data(DataType type) {
  return {sequence++,
          lc.source,
          lc.destination,
          repeater,
          2,
          lc.opcode == LinkControl::private_call,
          type,
          0,
          stream,
          write_lc_burst(lc, type, 1)};
}

Traffic Over::voice() {
  Traffic traffic = data(DataType::header);
  traffic.type.reset();
  traffic.phase = bursts % superframe_bursts;
  BurstSpeech speech{};
  for (unsigned at = 0; at < 3; ++at)
    speech[at][0] = static_cast<std::uint8_t>(3 * bursts + at + 1);
  traffic.burst = write_voice(speech, traffic.phase, lc, 1);
  ++bursts;
  return traffic;
}

Over over_with(std::uint8_t options, std::uint32_t source, std::uint32_t to, std::uint32_t stream) {
  return {.lc = {.options = options, .destination = to, .source = source}, .stream = stream};
}

Site::Site(Keys changes)
    : Host(std::move(changes)),
      peer({.host = host,
            .options = read_options(host).value(),
            .to_master = [this](Bytes out) { for_master.emplace_back(out.begin(), out.end()); },
            .to_vocoder = [this](Bytes out) { for_vocoder.emplace_back(out.begin(), out.end()); }},
           1) {
  settle();
}

void Site::settle() {
  while (true) {
    due_ = peer.advance(now);
    auto& queue = for_master.empty() ? for_vocoder : for_master;
    if (queue.empty()) return;
    const Datagram datagram = queue.front();
    queue.pop_front();
    &queue == &for_master ? serve_master(datagram) : serve_vocoder(datagram);
  }
}

void Site::serve_master(const Datagram& datagram) {
  const auto packet = read_master(datagram);
  if (const auto* traffic = std::get_if<Traffic>(&packet)) {
    sent.push_back(*traffic);
    return sent_at.push_back(now);
  }
  // The repeater's ID begins with a zero byte.
  const std::string tag(datagram.begin(), std::find(datagram.begin(), datagram.end(), 0));
  commands.push_back(tag);
  if (!master_answers) return;
  peer.from_master(
      write_command(tag == "RPTPING" ? "MSTPONG" : "RPTACK", tag == "RPTL" ? 0x5A17 : repeater),
      now);
}

void Site::serve_vocoder(const Datagram& datagram) {
  if (!vocoder_answers) return;
  const auto packet = read_chip(datagram);
  Datagram answer{0x61, 0, 2, 0, 0x09, 0};
  if (datagram == write_chip_reset()) answer = {0x61, 0, 1, 0, 0x39};
  if (const auto* ambe = std::get_if<Ambe>(&packet)) answer = write_chip_frame(Pcm{(*ambe)[0]});
  if (const auto* pcm = std::get_if<Pcm>(&packet)) {
    answer = write_chip_frame(Ambe{static_cast<std::uint8_t>((*pcm)[0])});
  }
  peer.from_vocoder(answer, now);
}

void Site::wait(Duration duration) {
  const Time end = now + duration;
  for (int steps = 0; due_ <= end; ++steps) {
    if (steps > 100'000) FAIL("the adapter never rests");
    now = std::max(now, due_);
    settle();
  }
  now = end;
}

void Site::reply(std::string_view tag, std::uint32_t value) {
  peer.from_master(write_command(tag, value), now);
  settle();
}

void Site::hear(const Traffic& traffic) {
  peer.from_master(write_traffic(traffic), now);
  settle();
}

void Site::talk(Over& over, unsigned bursts) {
  while (bursts-- > 0) {
    wait(60ms);
    hear(over.voice());
  }
}

void Site::whole_call(Over over) {
  hear(over.header());
  talk(over, 6);
  hear(over.terminator());
}

void Site::indicate(lmr_indication indication) {
  if (indication.talkgroup == 0 && indication.target == 0) indication.talkgroup = group;
  if (indication.user == nullptr) indication.user = "sip:user@example";
  if (indication.reason == nullptr) indication.reason = "";
  peer.indicate(indication, now);
  settle();
}

void Site::talker(std::uint32_t priority, std::uint32_t as, std::uint32_t talkgroup) {
  indicate({.kind = LMR_INDICATION_TALKER,
            .talkgroup = talkgroup,
            .radio = as,
            .priority = priority,
            .ticket = 900 + talkgroup});
}

void Site::say(int frames, std::uint32_t talkgroup) {
  for (Pcm pcm{1}; pcm[0] <= frames; ++pcm[0]) {
    indicate({.kind = LMR_INDICATION_VOICE, .talkgroup = talkgroup, .pcm = pcm.data()});
    wait(20ms);
  }
}

void Site::idle(std::uint32_t talkgroup) {
  indicate({.kind = LMR_INDICATION_IDLE, .talkgroup = talkgroup});
}

std::string Site::shape() {
  std::string letters;
  for (; shown < sent.size(); ++shown) {
    const Traffic& traffic = sent[shown];
    letters += traffic.type ? " HTK"[static_cast<int>(*traffic.type)] : "ABCDEF"[traffic.phase];
  }
  return letters;
}

}  // namespace lmr::dmr::test
