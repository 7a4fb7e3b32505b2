#include "tools/iwfctl/trace/pcap.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <array>
#include <system_error>

namespace iwf::ctl {
namespace {

/// Most significant first. A pcap file may have either order, and IP has this one.
std::string octets(std::uint64_t value, std::size_t count) {
  std::string bytes(count, '\0');
  for (; count > 0; value >>= 8U) bytes[--count] = static_cast<char>(value);
  return bytes;
}

std::string ip_octets(const Address& address, bool six) {
  std::array<char, 16> bytes{};
  inet_pton(six ? AF_INET6 : AF_INET, address.host.c_str(), bytes.data());
  return {bytes.data(), six ? 16U : 4U};
}

/// RFC 1071. UDP keeps zero for "none".
std::string internet_checksum(std::string_view bytes) {
  std::uint64_t sum = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    sum += std::uint64_t{static_cast<unsigned char>(bytes[at])} << (at % 2 == 0 ? 8U : 0U);
  }
  return octets(0xffff - sum % 0xffff, 2);
}

std::string ip_datagram(const Address& source, const Address& destination,
                        std::string_view payload) {
  constexpr std::size_t udp_header = 8, ipv4_header = 20, hop_limit = 64;
  const bool six = source.is_ipv6();
  const auto addresses = ip_octets(source, six) + ip_octets(destination, six);
  payload = payload.substr(0, UINT16_MAX - udp_header - ipv4_header);
  const std::size_t length = udp_header + payload.size();

  auto udp = octets(source.port, 2) + octets(destination.port, 2) + octets(length, 2) +
             octets(0, 2) + std::string(payload);
  udp.replace(6, 2,
              internet_checksum(addresses + octets(IPPROTO_UDP, 2) + octets(length, 2) + udp));
  if (six) {
    return octets(0x60000000, 4) + octets(length, 2) + octets(IPPROTO_UDP, 1) +
           octets(hop_limit, 1) + addresses + udp;
  }
  auto ip = octets(0x4500, 2) + octets(ipv4_header + length, 2) + octets(0, 4) +
            octets(hop_limit, 1) + octets(IPPROTO_UDP, 1) + octets(0, 2) + addresses;
  return ip.replace(10, 2, internet_checksum(ip)) + udp;
}

Error capture_fault(const std::string& path) {
  return {fmt::format("cannot write {}: {}", path, std::generic_category().message(errno))};
}

}  // namespace

Result<PcapFile> PcapFile::create(const std::string& path) {
  constexpr std::uint32_t magic = 0xa1b2c3d4, version = 0x00020004, longest = 262144, raw_ip = 101;
  const bool piped = path == "-";
  if (piped && isatty(STDOUT_FILENO) == 1) {
    return Error{"a capture is not for a terminal; pipe it to a program, or name a file"};
  }
  Descriptor file(piped ? dup(STDOUT_FILENO)
                        : open(path.c_str(), O_WRONLY | O_CREAT | O_NOCTTY | O_CLOEXEC, 0600));
  struct stat facts {};
  if (!file || fstat(file.get(), &facts) != 0) return capture_fault(path);
  if (!piped && S_ISREG(facts.st_mode)) {
    if (facts.st_size > 0) return Error{path + " exists already; remove it, or name another file"};
    if (fchmod(file.get(), 0600) != 0) return capture_fault(path);
  }
  PcapFile capture(std::move(file), piped ? "the output" : path);
  if (auto error = capture.append(octets(magic, 4) + octets(version, 4) + octets(0, 8) +
                                  octets(longest, 4) + octets(raw_ip, 4)))
    return *error;
  return capture;
}

std::optional<Error> PcapFile::add(std::int64_t microseconds, const Address& source,
                                   const Address& destination, std::string_view payload) {
  const auto datagram = ip_datagram(source, destination, payload);
  const auto size = octets(datagram.size(), 4);
  return append(octets(microseconds / 1'000'000, 4) + octets(microseconds % 1'000'000, 4) + size +
                size + datagram);
}

std::optional<Error> PcapFile::add_note(std::int64_t microseconds, std::string_view text) {
  const Address nowhere{"0.0.0.0", 514};
  return add(microseconds, nowhere, nowhere, fmt::format("<14>{}", text));
}

std::optional<Error> PcapFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto count = write(file_.get(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return capture_fault(path_);
    if (count > 0) bytes.remove_prefix(count);
  }
  return std::nullopt;
}

}  // namespace iwf::ctl
