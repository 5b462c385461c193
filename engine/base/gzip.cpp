#include "engine/base/gzip.hpp"

#define ZLIB_CONST
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>
#include <vector>

#include "engine/base/error.hpp"

namespace episweep {
namespace {

constexpr std::size_t chunk_bytes = 1 << 18;

/// The size that the archive's last four bytes state, as far as it can be believed.
std::size_t likely_size(std::string_view packed) {
  constexpr std::size_t best_ratio = 1032;
  std::size_t size = 0;
  for (std::size_t n = 1; n <= 4 && n <= packed.size(); ++n) {
    size = size << 8 | static_cast<unsigned char>(packed[packed.size() - n]);
  }
  return size <= best_ratio * packed.size() ? size : 0;
}

}  // namespace

std::optional<std::string> unpack_gzip(std::string_view packed, std::size_t max_bytes,
                                       std::string_view name) {
  z_stream stream{};
  constexpr int gzip_header = 16;
  if (inflateInit2(&stream, gzip_header + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);

  std::string bytes;
  bytes.reserve(std::min(likely_size(packed), max_bytes));
  std::vector<char> chunk(chunk_bytes);
  while (true) {
    const auto offered = static_cast<uInt>(std::min(packed.size(), chunk_bytes));
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk_bytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(fmt::format("{}: the gzip archive is {}; download or pack it again", name,
                                   status == Z_BUF_ERROR ? "cut off" : "damaged"));
    }
    packed.remove_prefix(offered - stream.avail_in);
    const std::size_t unpacked = chunk_bytes - stream.avail_out;
    if (unpacked > max_bytes - bytes.size()) return std::nullopt;
    bytes.append(chunk.data(), unpacked);
    if (status != Z_STREAM_END) continue;
    // Some programs pad an archive with zeros.
    if (packed.find_first_not_of('\0') == std::string_view::npos) return bytes;
    inflateReset(&stream);
  }
}

}  // namespace episweep
