#include "lmr-adapters/dmr/coding.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace lmr::dmr {
namespace {

constexpr unsigned hamming_generator = 0x13;
constexpr std::size_t bptc_rows = 13;
constexpr std::size_t bptc_data_rows = 9;
constexpr std::size_t bptc_columns = 15;
using BptcMatrix = std::array<unsigned, bptc_rows>;

constexpr int degree(unsigned polynomial) {
  return 31 - std::countl_zero(polynomial);
}

constexpr unsigned modulo(unsigned word, unsigned generator) {
  while (degree(word) >= degree(generator)) word ^= generator << (degree(word) - degree(generator));
  return word;
}

constexpr unsigned with_remainder(unsigned data, unsigned generator) {
  const unsigned shifted = data << degree(generator);
  return shifted | modulo(shifted, generator);
}

constexpr unsigned with_parity(unsigned word) {
  return word << 1U | (std::popcount(word) & 1U);
}

unsigned correct_hamming(unsigned word, std::size_t length) {
  const unsigned syndrome = modulo(word, hamming_generator);
  for (std::size_t bit = 0; syndrome != 0 && bit < length; ++bit) {
    if (modulo(1U << bit, hamming_generator) == syndrome) return word ^ (1U << bit);
  }
  return word;
}

unsigned column_of(const BptcMatrix& matrix, std::size_t column) {
  unsigned word = 0;
  for (const unsigned row : matrix) word = word << 1U | (row >> column & 1U);
  return word;
}

void set_column(BptcMatrix& matrix, std::size_t column, unsigned word) {
  for (std::size_t row = bptc_rows; row-- > 0; word >>= 1U) {
    matrix[row] = (matrix[row] & ~(1U << column)) | (word & 1U) << column;
  }
}

/// Where a cell of the matrix is in the burst: interleaved, and clear of the 68 central bits.
std::size_t bptc_place(std::size_t row, std::size_t column) {
  const std::size_t place = 181 * (row * bptc_columns + bptc_columns - column) % 196;
  return place < 98 ? place : place + 68;
}

/// The first row begins with three reserved bits.
constexpr std::size_t bptc_row_bits(std::size_t row) {
  return row == 0 ? 8 : 11;
}

std::uint8_t gf_multiply(unsigned left, unsigned right) {
  unsigned product = 0;
  for (; right != 0; right >>= 1U, left <<= 1U) {
    if ((right & 1U) != 0) product ^= left;
  }
  return static_cast<std::uint8_t>(modulo(product, 0x11D));
}

std::uint8_t evaluate(const Payload& word, unsigned root) {
  std::uint8_t sum = 0;
  for (const std::uint8_t byte : word) sum = gf_multiply(sum, root) ^ byte;
  return sum;
}

unsigned embedded_checksum(const LcBytes& lc) {
  return std::accumulate(lc.begin(), lc.end(), 0U) % 31;
}

}  // namespace

std::uint64_t get_bits(Bytes bytes, std::size_t first, std::size_t count) {
  std::uint64_t value = 0;
  for (std::size_t at = first; at < first + count; ++at) {
    value = value << 1U | (unsigned{bytes[at / 8]} >> (7 - at % 8) & 1U);
  }
  return value;
}

void put_bits(std::span<std::uint8_t> bytes, std::size_t first, std::size_t count,
              std::uint64_t value) {
  for (std::size_t at = first + count; at-- > first; value >>= 1U) {
    const unsigned mask = 0x80U >> at % 8;
    const unsigned rest = bytes[at / 8] & ~mask;
    bytes[at / 8] = static_cast<std::uint8_t>((value & 1U) != 0 ? rest | mask : rest);
  }
}

std::uint32_t encode_slot_type(std::uint8_t value) {
  return with_parity(with_remainder(value, 0xC75));
}

std::uint16_t encode_emb(std::uint8_t value) {
  return static_cast<std::uint16_t>(with_parity(with_remainder(value, 0x139)));
}

std::optional<std::uint8_t> decode_emb(std::uint16_t word) {
  for (std::uint8_t value = 0; value < 128; ++value) {
    if (std::popcount(unsigned{encode_emb(value)} ^ word) <= 2) return value;
  }
  return std::nullopt;
}

void encode_bptc(const Payload& payload, Burst& burst) {
  BptcMatrix matrix{};
  for (std::size_t row = 0, at = 0; row < bptc_data_rows; at += bptc_row_bits(row++)) {
    const auto data = static_cast<unsigned>(get_bits(payload, at, bptc_row_bits(row)));
    matrix[row] = with_remainder(data, hamming_generator);
  }
  for (std::size_t column = 0; column < bptc_columns; ++column) {
    set_column(matrix, column, with_remainder(column_of(matrix, column) >> 4U, hamming_generator));
    for (std::size_t row = 0; row < bptc_rows; ++row) {
      put_bits(burst, bptc_place(row, column), 1, matrix[row] >> column);
    }
  }
}

Payload decode_bptc(const Burst& burst) {
  BptcMatrix matrix{};
  for (std::size_t row = 0; row < bptc_rows; ++row) {
    for (std::size_t column = 0; column < bptc_columns; ++column) {
      matrix[row] |= static_cast<unsigned>(get_bits(burst, bptc_place(row, column), 1)) << column;
    }
  }
  // What the rows repair may let the columns repair more.
  for (int pass = 0; pass < 5; ++pass) {
    const BptcMatrix before = matrix;
    for (std::size_t column = 0; column < bptc_columns; ++column) {
      set_column(matrix, column, correct_hamming(column_of(matrix, column), bptc_rows));
    }
    for (unsigned& row : matrix) row = correct_hamming(row, bptc_columns);
    if (matrix == before) break;
  }
  Payload payload{};
  for (std::size_t row = 0, at = 0; row < bptc_data_rows; at += bptc_row_bits(row++)) {
    put_bits(payload, at, bptc_row_bits(row), matrix[row] >> 4U);
  }
  return payload;
}

Payload encode_reed_solomon(const LcBytes& lc, std::uint8_t mask) {
  constexpr std::array<unsigned, 3> generator{14, 56, 64};
  Payload word{};
  std::copy(lc.begin(), lc.end(), word.begin());
  for (std::size_t at = 0; at < lc.size(); ++at) {
    for (std::size_t term = 0; term < generator.size(); ++term) {
      word[at + 1 + term] ^= gf_multiply(word[at], generator[term]);
    }
  }
  for (std::size_t at = 0; at < word.size(); ++at) {
    word[at] = at < lc.size() ? lc[at] : static_cast<std::uint8_t>(word[at] ^ mask);
  }
  return word;
}

std::optional<LcBytes> decode_reed_solomon(Payload payload, std::uint8_t mask) {
  LcBytes lc{};
  for (std::size_t at = lc.size(); at < payload.size(); ++at) payload[at] ^= mask;
  std::copy_n(payload.begin(), lc.size(), lc.begin());
  const std::array syndromes{evaluate(payload, 2), evaluate(payload, 4), evaluate(payload, 8)};
  // One wrong byte makes each syndrome the one before times the locator of its place.
  unsigned locator = 1;
  for (std::size_t at = payload.size(); at-- > 0; locator = gf_multiply(locator, 2)) {
    if (gf_multiply(syndromes[0], locator) != syndromes[1]) continue;
    if (gf_multiply(syndromes[1], locator) != syndromes[2]) continue;
    std::uint8_t error = 0;
    while (gf_multiply(error, locator) != syndromes[0]) ++error;
    if (at < lc.size()) lc[at] ^= error;
    return lc;
  }
  return std::nullopt;
}

Fragments encode_embedded(const LcBytes& lc) {
  std::array<unsigned, 8> rows{};
  for (std::size_t row = 0, at = 0; row < 7; ++row) {
    const std::size_t count = row < 2 ? 11 : 10;
    auto data = static_cast<unsigned>(get_bits(lc, at, count));
    at += count;
    if (row >= 2) data = data << 1U | (embedded_checksum(lc) >> (6 - row) & 1U);
    rows[row] = with_parity(with_remainder(data, hamming_generator));
    rows[7] ^= rows[row];
  }
  Fragments fragments{};
  for (std::size_t at = 0; at < 128; ++at) {
    fragments[at / 32] = fragments[at / 32] << 1U | (rows[at % 8] >> (15 - at / 8) & 1U);
  }
  return fragments;
}

std::optional<LcBytes> decode_embedded(const Fragments& fragments) {
  std::array<unsigned, 8> rows{};
  for (std::size_t at = 0; at < 128; ++at) {
    rows[at % 8] = rows[at % 8] << 1U | (fragments[at / 32] >> (31 - at % 32) & 1U);
  }
  unsigned columns = 0;
  unsigned* erased = nullptr;
  for (unsigned& row : rows) {
    const unsigned nearest = with_parity(correct_hamming(row >> 1U, 15));
    if (std::popcount(nearest ^ row) <= 1) {
      row = nearest;
    } else if (erased == nullptr) {
      erased = &row;
    } else {
      return std::nullopt;
    }
    columns ^= row;
  }
  if (std::popcount(columns) != (erased != nullptr ? 2 : 0)) return std::nullopt;
  if (erased != nullptr) *erased ^= columns;

  LcBytes lc{};
  unsigned checksum = 0;
  for (std::size_t row = 0, at = 0; row < 7; ++row) {
    const std::size_t count = row < 2 ? 11 : 10;
    put_bits(lc, at, count, rows[row] >> (16 - count));
    at += count;
    if (row >= 2) checksum = checksum << 1U | (rows[row] >> 5U & 1U);
  }
  if (checksum != embedded_checksum(lc)) return std::nullopt;
  return lc;
}

std::uint16_t csbk_crc(const Payload& payload) {
  unsigned crc = 0;
  for (std::size_t at = 0; at < 10; ++at) {
    crc = modulo(crc << 8U ^ unsigned{payload[at]} << 16U, 0x11021);
  }
  return static_cast<std::uint16_t>(~crc ^ 0xA5A5U);
}

}  // namespace lmr::dmr
