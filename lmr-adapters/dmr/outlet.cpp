#include "lmr-adapters/dmr/outlet.hpp"

#include <algorithm>

namespace lmr::dmr {
namespace {

constexpr std::size_t remembered_streams = 64;

}  // namespace

Traffic Outlet::begin(std::uint32_t source, std::uint32_t destination, bool is_private) {
  return {.source = source,
          .destination = destination,
          .repeater = context_.options.repeater_id,
          .slot = context_.options.slot,
          .is_private = is_private,
          .stream = std::uniform_int_distribution<std::uint32_t>(1)(random_)};
}

void Outlet::send(Traffic& traffic, bool help) {
  std::erase_if(sent_, [&](const Sent& sent) { return sent.stream == traffic.stream; });
  if (sent_.size() == remembered_streams) sent_.pop_front();
  sent_.push_back(
      {traffic.stream, traffic.source, traffic.type == DataType::csbk, help, context_.now});
  context_.to_master(write_traffic(traffic));
  ++traffic.sequence;
}

bool Outlet::is_our_stream(std::uint32_t stream) const {
  return std::any_of(sent_.begin(), sent_.end(),
                     [&](const Sent& sent) { return sent.stream == stream; });
}

bool Outlet::has_sent_call(std::uint32_t source, bool help, Duration within) const {
  return std::any_of(sent_.begin(), sent_.end(), [&](const Sent& sent) {
    return sent.source == source && !sent.control && (sent.help || !help) &&
           context_.now - sent.last < within;
  });
}

bool Outlet::has_sent_alarm(std::uint32_t source) const {
  return std::any_of(sent_.begin(), sent_.end(), [&](const Sent& sent) {
    return sent.source == source && sent.control && sent.help &&
           context_.now - sent.last < echo_time;
  });
}

}  // namespace lmr::dmr
