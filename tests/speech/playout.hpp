#pragma once

#include <algorithm>
#include <numeric>
#include <utility>

#include "iwf/speech/jitter_buffer.hpp"
#include "tests/speech/frames.hpp"

namespace iwf::speech::test {

/// A talker whose speech frames are numbered, a network, and a listener, in virtual time.
struct Playout {
  struct Packet {
    Time arrival;
    RtpHeader header;
    std::vector<AmrFrame> frames;
  };
  struct Heard {
    Time at;
    AmrFrame frame;
  };

  /// Both numbers soon wrap.
  RtpHeader header{.sequence = 65530, .timestamp = UINT32_MAX - 2000, .ssrc = 1};
  Time clock = start;
  int spoken = 0;
  std::vector<Packet> packets;
  JitterBuffer buffer{500};
  std::vector<Heard> heard;

  void speak(int count, int per_packet = 1) {
    for (int i = 0; i < count; ++i) {
      std::vector frames(per_packet, AmrFrame{.type = 2});
      for (auto& frame : frames) {
        frame.bits = {static_cast<std::uint8_t>(spoken >> 8), static_cast<std::uint8_t>(spoken)};
        ++spoken;
      }
      send(frames);
    }
  }
  void send(const std::vector<AmrFrame>& frames) {
    packets.push_back({clock, header, frames});
    ++header.sequence;
    pause(static_cast<int>(frames.size()));
  }
  void pause(int frames) {
    header.timestamp += frames * AmrFrame::ticks;
    clock += frames * 20ms;
  }
  /// DTX: an update, then nothing for seven frames.
  void stay_silent(int updates) {
    for (int i = 0; i < updates; ++i) {
      send({AmrFrame{.type = AmrFrame::silence}});
      pause(7);
    }
  }
  /// What would have arrived in between arrives at the end.
  void stall(Duration from, Duration to) {
    for (auto& packet : packets) {
      if (packet.arrival >= start + from) packet.arrival = std::max(packet.arrival, start + to);
    }
  }

  /// Takes frames as an event loop would: only at due().
  void listen_until(Time end) {
    for (auto due = buffer.due(); due && *due < end; due = buffer.due()) {
      REQUIRE(!buffer.take(*due - 1ns));
      const auto frame = buffer.take(*due);
      REQUIRE((frame || buffer.finished(*due)));
      if (!frame) return;
      heard.push_back({*due, *frame});
    }
  }
  void deliver() {
    std::stable_sort(packets.begin(), packets.end(),
                     [](const auto& a, const auto& b) { return a.arrival < b.arrival; });
    for (const auto& packet : packets) {
      listen_until(packet.arrival);
      buffer.put(packet.header, packet.frames, packet.arrival);
    }
  }
  void run() {
    deliver();
    buffer.finish(packets.back().arrival);
    listen_until(Time::max());
  }

  std::vector<int> numbers() const {
    std::vector<int> found;
    for (const auto& each : heard) {
      if (each.frame.is_speech()) found.push_back(each.frame.bits[0] << 8 | each.frame.bits[1]);
    }
    return found;
  }
  bool whole() const {
    std::vector<int> all(spoken);
    std::iota(all.begin(), all.end(), 0);
    return numbers() == all && buffer.lost() == 0 && buffer.dropped() == 0;
  }
  bool continuous() const {
    return heard.back().at - heard.front().at == (std::ssize(heard) - 1) * 20ms;
  }
  auto count(std::uint8_t type) const {
    return std::ranges::count_if(heard, [&](const auto& each) { return each.frame.type == type; });
  }
  /// Of the last frame, from when it was spoken, in milliseconds.
  auto last_delay() const { return (heard.back().at - (clock - 20ms)) / 1ms; }
};

}  // namespace iwf::speech::test
