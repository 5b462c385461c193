#include "engine/base/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <optional>
#include <system_error>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/gzip.hpp"
#include "engine/base/unicode.hpp"

namespace episweep {
namespace {

using namespace std::string_view_literals;

unsigned byte_at(std::string_view text, std::size_t at) {
  return static_cast<unsigned char>(text[at]);
}

/// The length of the multi-byte UTF-8 character that starts the text, or 0 if there is none.
std::size_t utf8_length(std::string_view text) {
  const unsigned lead = byte_at(text, 0);
  if (lead < 0xc2 || lead > 0xf4) return 0;
  std::size_t length = 2;
  if (lead >= 0xe0) length = 3;
  if (lead >= 0xf0) length = 4;
  if (text.size() < length) return 0;
  char32_t code = lead & 0x7fU >> length;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte_at(text, i) & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte_at(text, i) & 0x3f);
  }
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

/// How many bytes at the start of the text are valid UTF-8.
std::size_t utf8_prefix(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    if (std::uint64_t word = 0; text.size() - at >= sizeof word) {
      std::memcpy(&word, &text[at], sizeof word);
      if ((word & 0x8080'8080'8080'8080) == 0) {
        at += sizeof word;
        continue;
      }
    }
    const std::size_t length = byte_at(text, at) < 0x80 ? 1 : utf8_length(text.substr(at));
    if (length == 0) break;
    at += length;
  }
  return at;
}

std::string from_windows_1252(std::string_view bytes) {
  // The 32 places in which it differs from Latin-1, from 0x80 on.
  constexpr std::u32string_view extras = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
  std::string text;
  while (true) {
    const std::size_t valid = utf8_prefix(bytes);
    text += bytes.substr(0, valid);
    if (valid == bytes.size()) return text;
    const unsigned byte = byte_at(bytes, valid);
    append_utf8(text, byte < 0xa0 ? extras[byte - 0x80] : byte);
    bytes.remove_prefix(valid + 1);
  }
}

enum class ByteOrder { little, big };

/// Without a mark, UTF-16 shows in its ASCII characters: every other byte is zero.
std::optional<ByteOrder> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe")) return ByteOrder::little;
  if (bytes.starts_with("\xfe\xff")) return ByteOrder::big;
  const std::string_view start = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  if (4 * std::max(zeros[0], zeros[1]) <= start.size()) return std::nullopt;
  return zeros[1] > zeros[0] ? ByteOrder::little : ByteOrder::big;
}

std::string from_utf16(std::string_view bytes, ByteOrder order, std::string_view name) {
  const auto damaged = [&] {
    return InputError(fmt::format("{}: damaged or cut-off UTF-16; save it again as UTF-8", name));
  };
  const std::size_t high = order == ByteOrder::big ? 0 : 1;
  const auto take = [&] {
    if (bytes.size() < 2) throw damaged();
    const char32_t unit = byte_at(bytes, high) << 8 | byte_at(bytes, 1 - high);
    bytes.remove_prefix(2);
    return unit;
  };
  std::string text;
  text.reserve(bytes.size() / 2);
  while (!bytes.empty()) {
    char32_t code = take();
    if (code >= 0xd800 && code < 0xe000) {
      const char32_t second = take();
      if (code >= 0xdc00 || second < 0xdc00 || second >= 0xe000) throw damaged();
      code = 0x10000 + ((code - 0xd800) << 10 | (second - 0xdc00));
    }
    append_utf8(text, code);
  }
  return text;
}

void refuse_archives(std::string_view bytes, std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> signatures{{
      {"\x1f\x8b", "compressed with gzip; unpack it first"},
      {"BZh91AY", "compressed with bzip2; unpack it first"},
      {"\3757zXZ", "compressed with xz; unpack it first"},
      {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
      {"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as text"},
      {"\x89HDF", "an HDF5 file, such as a result; a text file is needed here"},
      {"\xe2\x9b\xbe gt", "graph-tool's binary format; save the network as GraphML or GML"},
  }};
  for (const auto& [signature, what] : signatures) {
    if (bytes.starts_with(signature)) throw InputError(fmt::format("{}: this is {}", name, what));
  }
  constexpr std::size_t tar_mark = 257;
  if (bytes.size() > tar_mark && bytes.substr(tar_mark).starts_with("ustar") &&
      bytes[tar_mark - 1] == '\0') {
    throw InputError(fmt::format("{}: this is a tar archive; take the file out of it first", name));
  }
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    const bool carriage_return = text[at] == '\r';
    if (carriage_return && text[at + 1] == '\n') continue;
    text[kept++] = carriage_return ? '\n' : text[at];
  }
  text.resize(kept);
}

std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes) {
  const auto refusal = [&](const std::string& why) {
    return InputError(fmt::format("{}: {}", file.string(), why));
  };
  const auto too_large = [&](std::string_view when = "") {
    return refusal(fmt::format("larger than the limit of {1:g} MiB{0}; is it the right file?", when,
                               static_cast<double>(max_bytes) / (1 << 20)));
  };
  std::error_code no_size;
  if (std::filesystem::is_directory(file, no_size)) throw refusal("this is a folder, not a file");
  const std::uintmax_t size = std::filesystem::file_size(file, no_size);
  if (!no_size && size > max_bytes) throw too_large();

  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw refusal("cannot open it: " + std::generic_category().message(errno));

  // One byte more than the size reaches the end in a single read. A pipe has no size.
  std::string bytes;
  for (std::size_t chunk = no_size ? 1 << 16 : size + 1; stream; chunk = 1 << 16) {
    const std::size_t filled = bytes.size();
    bytes.resize(filled + chunk);
    stream.read(&bytes[filled], static_cast<std::streamsize>(chunk));
    bytes.resize(filled + static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > max_bytes) throw too_large();
  }
  if (stream.bad()) throw refusal("cannot read it: " + std::generic_category().message(errno));
  if (!is_gzip(bytes)) return bytes;
  std::optional<std::string> unpacked = unpack_gzip(bytes, max_bytes, file.string());
  if (!unpacked) throw too_large(" once unpacked");
  return std::move(*unpacked);
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view name) {
  refuse_archives(bytes, name);
  if (const std::optional<ByteOrder> order = utf16_order(bytes)) {
    bytes = from_utf16(bytes, *order, name);
  }
  if (bytes.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: not a text file; save it as plain text in UTF-8", name));
  }
  if (utf8_prefix(bytes) < bytes.size()) bytes = from_windows_1252(bytes);
  constexpr auto mark = "\xef\xbb\xbf"sv;
  std::size_t start = 0;
  while (std::string_view(bytes).substr(start).starts_with(mark)) start += mark.size();
  bytes.erase(0, start);
  unify_line_ends(bytes);
  return bytes;
}

std::string read_text_file(const std::filesystem::path& file, std::size_t max_bytes) {
  return decode_text(read_bytes(file, max_bytes), file.string());
}

}  // namespace episweep
