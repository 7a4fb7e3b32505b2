#pragma once

#include "iwf/base/address.hpp"
#include "iwf/loop/descriptor.hpp"

namespace iwf::ctl {

/// A capture file of UDP datagrams over raw IP. It is whole after each one.
class PcapFile {
 public:
  /// Only its owner may read it. "-" is stdout. A file that holds something is not replaced.
  static Result<PcapFile> create(const std::string& path);

  std::optional<Error> add(std::int64_t microseconds, const Address& source,
                           const Address& destination, std::string_view payload);
  /// What has no packet of its own becomes a syslog message, which Wireshark shows as text.
  std::optional<Error> add_note(std::int64_t microseconds, std::string_view text);

 private:
  PcapFile(Descriptor file, std::string path) : file_(std::move(file)), path_(std::move(path)) {}
  std::optional<Error> append(std::string_view bytes);

  Descriptor file_;
  std::string path_;
};

}  // namespace iwf::ctl
