#pragma once

#include <initializer_list>
#include <stdexcept>

#include "iwf/status/objects.hpp"

namespace iwf::status {

/// Thrown by a command, and caught in answer(), which refuses the request with this cause.
struct BadRequest : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A request's fields. One that is unknown, empty or of the wrong type is a BadRequest: were it
/// passed over, the order would cover more than was meant.
class Fields {
 public:
  Fields(const Json& request, std::initializer_list<std::string_view> known);

  /// Text, or a whole number as text. Empty if the field is absent.
  std::string word(const char* key) const;
  bool flag(const char* key, bool otherwise = false) const;

 private:
  const Json& request_;
};

}  // namespace iwf::status
