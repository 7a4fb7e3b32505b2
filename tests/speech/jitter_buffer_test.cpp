#include "tests/speech/playout.hpp"

namespace iwf::speech::test {
namespace {

TEST_CASE("when the network is clean then packets of any length are played whole after 40 ms") {
  for (int per_packet = 1; per_packet <= 12; ++per_packet) {
    Playout play;
    play.speak(30, per_packet);
    play.run();
    CHECK(play.whole());
    CHECK(play.continuous());
    CHECK(play.heard.front().at == start + 40ms);
    CHECK(play.last_delay() == 40);
  }
}

TEST_CASE("when 3% of packets are lost then each frame is concealed and the delay stays") {
  for (const int per_packet : {1, 2}) {
    Playout play;
    play.speak(1000, per_packet);
    std::mt19937 random(1);
    const auto gone = std::erase_if(play.packets, [&](auto&) { return random() % 100 < 3; });
    play.run();
    CHECK(gone > 20);
    CHECK(play.continuous());
    CHECK(play.buffer.lost() == gone * per_packet);
    CHECK(play.count(AmrFrame::lost) == gone * per_packet);
    CHECK(play.last_delay() == 40);
  }
}

TEST_CASE_FIXTURE(Playout, "when a long packet is lost then what follows is not delayed") {
  speak(5, 12);
  packets.erase(packets.begin() + 2);
  run();
  CHECK(buffer.lost() == 12);
  CHECK(numbers().size() == 48);
  CHECK(last_delay() == 40);
}

TEST_CASE_FIXTURE(Playout, "when packets are swapped, the first too, or doubled then all is well") {
  speak(40);
  for (int i = 0; i < 40; i += 2) std::swap(packets[i].arrival, packets[i + 1].arrival);
  for (int i = 0; i < 40; ++i) {
    packets.push_back(packets[i]);
    packets.back().arrival += (39 - i) * 7ms;
  }
  run();
  CHECK(whole());
  CHECK(continuous());
  CHECK(count(AmrFrame::lost) == 0);
}

TEST_CASE_FIXTURE(Playout, "when packets repeat earlier frames then a lost one costs nothing") {
  speak(20);
  for (int i = 19; i > 0; --i) {
    packets[i].frames.insert(packets[i].frames.begin(), packets[i - 1].frames.back());
    packets[i].header.timestamp -= AmrFrame::ticks;
  }
  packets.erase(packets.begin() + 9);
  run();
  CHECK(whole());
}

TEST_CASE_FIXTURE(Playout, "when the first packet comes too late then it counts as lost, once") {
  speak(20);
  packets[0].arrival += 150ms;
  packets.push_back(packets[0]);
  run();
  CHECK(numbers().front() == 1);
  CHECK(buffer.lost() == 1);
}

TEST_CASE_FIXTURE(Playout, "when packets keep coming late then the delay grows until none is") {
  speak(300);
  for (int i = 5; i < 290; i += 10) packets[i].arrival += 95ms;
  run();
  CHECK(buffer.lost() <= 3);
  CHECK(numbers().size() + buffer.lost() == 300);
  CHECK(continuous());
  CHECK(last_delay() == 100);
}

TEST_CASE_FIXTURE(Playout, "when the sender is silent then the gaps are no_data and no loss") {
  speak(10);
  stay_silent(6);
  speak(10);
  run();
  CHECK(whole());
  CHECK(continuous());
  CHECK(count(AmrFrame::silence) == 6);
  CHECK(count(AmrFrame::no_data) == 42);
  CHECK(last_delay() == 40);
}

TEST_CASE_FIXTURE(Playout, "when the sender pauses with no updates then it goes on in time") {
  speak(10);
  pause(500);
  speak(10);
  run();
  CHECK(whole());
  CHECK(last_delay() == 40);
}

TEST_CASE_FIXTURE(Playout, "when packets stop then it conceals for 100 ms and waits") {
  CHECK(!buffer.due());
  speak(10);
  deliver();
  listen_until(Time::max());
  CHECK(count(AmrFrame::lost) == 5);
  CHECK(!buffer.due());
  CHECK(!buffer.finished(start + 1h));
  CHECK(buffer.lost() == 0);
}

TEST_CASE("when a burst follows a stall then it is played late, and a pause makes up the time") {
  for (const auto length : {70ms, 130ms, 600ms, 3000ms}) {
    Playout play;
    play.speak(200);
    play.stay_silent(30);
    play.speak(10);
    play.stall(200ms, 200ms + length);
    std::swap(play.packets[10], play.packets[11]);
    play.run();
    CHECK(play.whole());
    CHECK(play.last_delay() < 80);
  }
}

TEST_CASE_FIXTURE(Playout, "when held speech comes all at once then it is all played at its pace") {
  speak(200);
  stay_silent(1);
  speak(200);
  for (auto& packet : packets) packet.arrival = start;
  run();
  CHECK(whole());
  CHECK(continuous());
  CHECK(count(AmrFrame::no_data) == 7);
}

TEST_CASE("when the timestamp, the sequence or the SSRC jumps then speech goes straight on") {
  const std::vector<RtpHeader> jumps{{.timestamp = 1'000'001},
                                     {.timestamp = -1'000'000U},
                                     {.timestamp = -640U},
                                     {.timestamp = 1U << 31},
                                     {.sequence = 20000},
                                     {.sequence = 40000},
                                     {.sequence = 40000, .timestamp = -1'000'000U},
                                     {.ssrc = 1},
                                     {.sequence = 777, .timestamp = 12345, .ssrc = 1}};
  for (const auto& jump : jumps) {
    // Packets cross the jump only where its size or the SSRC says on which side they belong.
    const bool clear = jump.ssrc != 0 || jump.timestamp == 1'000'001;
    for (const int swapped : {5, clear ? 19 : 5, clear ? 20 : 5}) {
      INFO(jump.sequence, " ", jump.timestamp, " ", jump.ssrc, " ", swapped);
      Playout play;
      play.speak(20);
      play.header.sequence += jump.sequence;
      play.header.timestamp += jump.timestamp;
      play.header.ssrc += jump.ssrc;
      play.speak(20);
      std::swap(play.packets[swapped].arrival, play.packets[swapped + 1].arrival);
      play.run();
      CHECK(play.whole());
      CHECK(play.last_delay() == 40);
    }
  }
}

TEST_CASE("when an earlier SSRC comes back then its speech is played in its turn") {
  for (const bool at_once : {false, true}) {
    Playout play;
    for (const std::uint32_t ssrc : {1, 2, 1}) {
      play.header.ssrc = ssrc;
      play.speak(20);
    }
    if (at_once) play.stall(0s, 2s);
    play.run();
    CHECK(play.whole());
  }
}

TEST_CASE_FIXTURE(Playout, "when it is full then the rest is dropped, and not counted as lost") {
  buffer = JitterBuffer(50);
  speak(90);
  for (int i = 0; i < 90; ++i) packets[i].arrival = i < 80 ? start : start + 500ms;
  run();
  CHECK(buffer.dropped() == 30);
  CHECK(buffer.lost() == 0);
  CHECK(heard.size() == 60);
  CHECK(numbers().back() == 89);
}

TEST_CASE_FIXTURE(Playout, "when the end overtakes the last packet then it is still played") {
  speak(2);
  buffer.finish(start);
  CHECK(!buffer.finished(start));
  run();
  CHECK(whole());
  CHECK(heard.size() == 2);
  speak(1);
  buffer.put(packets.back().header, packets.back().frames, start + 1s);
  CHECK(buffer.finished(start + 1s));
  CHECK(buffer.lost() == 1);
}

TEST_CASE_FIXTURE(Playout, "when the listener starts late then frames still come 20 ms apart") {
  speak(30);
  for (const auto& packet : packets) buffer.put(packet.header, packet.frames, packet.arrival);
  CHECK(buffer.take(start + 650ms) == packets[0].frames[0]);
  CHECK(buffer.due() == start + 670ms);
}

TEST_CASE("when the network does everything at once then each frame is played in order or lost") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    INFO(seed);
    std::mt19937 random(seed);
    Playout play;
    play.speak(100, static_cast<int>(1 + seed % 12));
    const auto sent = std::exchange(play.packets, {});
    play.packets = {sent.front(), sent.back()};
    play.packets.back().arrival += 300ms;
    for (std::size_t i = 1; i + 1 < sent.size(); ++i) {
      for (int copy = 0; copy < 2; ++copy) {
        if (random() % 10 >= (copy == 0 ? 9 : 1)) continue;
        play.packets.push_back(sent[i]);
        play.packets.back().arrival += static_cast<int>(random() % (3 * seed + 1)) * 1ms;
      }
    }
    play.run();
    const auto numbers = play.numbers();
    CHECK(std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end());
    CHECK(numbers.size() + play.buffer.lost() == play.spoken);
    CHECK(play.last_delay() <= 600);
  }
}

}  // namespace
}  // namespace iwf::speech::test
