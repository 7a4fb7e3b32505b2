#include "iwf/trace/hep.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <pthread.h>

#include <array>

#include "iwf/trace/secrets.hpp"

namespace iwf::trace {
namespace {

constexpr std::size_t hep_backlog = std::size_t{4} << 20;
/// A fan-out at full speed would overflow the collector's socket.
constexpr std::size_t copies_at_once = 16;
constexpr Duration hep_pause = 1ms;

enum class Chunk : std::uint16_t {
  family = 1,
  protocol = 2,
  source_ipv4 = 3,
  destination_ipv4 = 4,
  source_ipv6 = 5,
  destination_ipv6 = 6,
  source_port = 7,
  destination_port = 8,
  seconds = 9,
  microseconds = 10,
  payload_type = 11,
  agent = 12,
  password = 14,
  payload = 15,
};

std::string big_endian(std::uint64_t value, std::size_t size) {
  std::string bytes(size, '\0');
  for (; size > 0; value >>= 8U) bytes[--size] = static_cast<char>(value);
  return bytes;
}

std::string raw_ip(const Address& address) {
  std::array<char, 16> bytes{};
  inet_pton(address.is_ipv6() ? AF_INET6 : AF_INET, address.host.c_str(), bytes.data());
  return {bytes.data(), address.is_ipv6() ? 16U : 4U};
}

/// The chunks have the order that sngrep needs: it reads the first ones as a fixed structure.
std::string hep_packet(const Step& step, const HepSettings& settings) {
  constexpr std::size_t header_size = 6;
  const auto& sip = std::get<SipMessage>(step.what);
  const Address& source = sip.outgoing ? sip.packet.local : sip.packet.remote;
  const Address& destination = sip.outgoing ? sip.packet.remote : sip.packet.local;
  const bool six = source.is_ipv6();
  const auto micros = static_cast<std::uint64_t>(step.time.time_since_epoch() / 1us);

  std::string chunks;
  const auto add = [&](Chunk type, const std::string& value) {
    chunks += big_endian(number(type), 4);  // The upper half is the vendor: none.
    chunks += big_endian(header_size + value.size(), 2);
    chunks += value;
  };
  add(Chunk::family, big_endian(six ? 10 : 2, 1));
  add(Chunk::protocol,
      big_endian(sip.packet.transport == Transport::udp ? IPPROTO_UDP : IPPROTO_TCP, 1));
  add(Chunk::source_port, big_endian(source.port, 2));
  add(Chunk::destination_port, big_endian(destination.port, 2));
  add(Chunk::seconds, big_endian(micros / 1'000'000, 4));
  add(Chunk::microseconds, big_endian(micros % 1'000'000, 4));
  add(Chunk::payload_type, big_endian(1, 1));  // SIP
  add(Chunk::agent, big_endian(settings.agent_id, 4));
  add(six ? Chunk::source_ipv6 : Chunk::source_ipv4, raw_ip(source));
  add(six ? Chunk::destination_ipv6 : Chunk::destination_ipv4, raw_ip(destination));
  if (!settings.password.empty()) add(Chunk::password, settings.password);
  add(Chunk::payload, without_secrets(sip.packet.bytes));
  return "HEP3" + big_endian(header_size + chunks.size(), 2) + chunks;
}

}  // namespace

HepExporter::HepExporter(HepSettings settings, std::function<void(Event)> report)
    : settings_(std::move(settings)), report_(std::move(report)), thread_([this] { run(); }) {}

HepExporter::~HepExporter() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

void HepExporter::offer(SharedStep step) {
  const std::lock_guard lock(mutex_);
  if (waiting_weight_ + step->weight() > hep_backlog) {
    ++overflow_;
    return;
  }
  waiting_weight_ += step->weight();
  waiting_.push_back(std::move(step));
  if (waiting_.size() == 1) changed_.notify_one();
}

void HepExporter::run() {
  pthread_setname_np(pthread_self(), "hep");
  std::unique_lock lock(mutex_);
  const auto has_work = [this] { return stopping_ || !waiting_.empty(); };
  while (!stopping_ || !waiting_.empty()) {
    if (lost_ > 0) {
      changed_.wait_until(lock, next_report_, has_work);
    } else {
      changed_.wait(lock, has_work);
    }
    std::vector<SharedStep> batch;
    for (; !waiting_.empty() && batch.size() < copies_at_once; waiting_.pop_front()) {
      waiting_weight_ -= waiting_.front()->weight();
      batch.push_back(std::move(waiting_.front()));
    }
    const std::size_t overflow = std::exchange(overflow_, 0);
    lock.unlock();
    if (overflow > 0) lose(overflow, "they came faster than they could be sent");
    for (const auto& step : batch) transmit(*step);
    batch.clear();
    report_losses();
    std::this_thread::sleep_for(hep_pause);
    lock.lock();
  }
}

void HepExporter::transmit(const Step& step) {
  const auto fail = [this] { lose(1, std::generic_category().message(errno)); };
  if (!socket_) {
    // Only a connected socket hears that nobody listens. There may be no route yet at the start.
    const auto collector = SocketAddress::of(settings_.address).value();
    Descriptor fresh(
        socket(collector.storage.ss_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (!fresh || connect(fresh.get(), collector.get(), collector.size) != 0) return fail();
    socket_ = std::move(fresh);
  }
  const auto packet = hep_packet(step, settings_);
  if (send(socket_.get(), packet.data(), packet.size(), 0) >= 0) return;
  const bool about_an_earlier_one = errno == ECONNREFUSED || errno == EHOSTUNREACH;
  fail();
  if (about_an_earlier_one && send(socket_.get(), packet.data(), packet.size(), 0) < 0) fail();
}

void HepExporter::lose(std::size_t count, std::string cause) {
  lost_ += count;
  cause_ = std::move(cause);
}

void HepExporter::report_losses() {
  const Time now = Time::clock::now();
  if (lost_ == 0 || now < next_report_) return;
  next_report_ = now + 1min;
  report_({.severity = Severity::warning,
           .kind = "hep",
           .text = fmt::format("the collector at {} has missed at least {} SIP message{}: {}",
                               settings_.address.str(), lost_, lost_ == 1 ? "" : "s", cause_),
           .details = {{"lost", static_cast<std::int64_t>(lost_)}}});
  lost_ = 0;
}

}  // namespace iwf::trace
