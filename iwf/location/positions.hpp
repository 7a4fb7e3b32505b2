#pragma once

#include <list>
#include <map>

#include "iwf/role/services.hpp"

/// Where the radios are, and who is told. No I/O.
namespace iwf::location {

/// The last position of each radio.
class Positions : Pinned {
 public:
  /// Beyond this, the radio that has been quiet for longest is forgotten.
  static constexpr std::size_t most = 50'000;

  /// A radio is one user on all the adapters of a domain. A copy, since a reload replaces the
  /// settings.
  using Key = std::pair<std::string, RadioId>;

  struct Fix {
    AdapterId adapter{};
    RadioId radio{};
    Position position;
    Time heard;
    WallTime wall;
  };

  explicit Positions(const Services& services) : services_(services) {}

  Key key_of(AdapterId adapter, RadioId radio) const;
  void note(const radio::PositionReport& report);
  /// Null if there is none, or it is older than position_limit.
  const Fix* usable(const Key& key) const;
  std::vector<PositionView> view() const;

 private:
  const Services& services_;
  /// Oldest first.
  std::list<Fix> fixes_;
  std::map<Key, std::list<Fix>::iterator> index_;
};

}  // namespace iwf::location
