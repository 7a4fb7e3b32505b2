#pragma once

#include <chrono>

namespace mcptt {

using FloorTime = std::chrono::steady_clock::time_point;

/// TS 24.380 clause 11.
struct FloorTimers {
  using Duration = std::chrono::steady_clock::duration;

  Duration silence = std::chrono::seconds(4);      ///< T1 and T103
  Duration talk_limit = std::chrono::seconds(30);  ///< T2; zero for none
  Duration grace = std::chrono::seconds(3);        ///< T3
  /// T7, T8, T20, T100, T101 and T104.
  Duration repeat = std::chrono::seconds(1);
  unsigned tries = 3;        ///< C20, C100, C101 and C104
  unsigned idle_tries = 10;  ///< C7
};

}  // namespace mcptt
