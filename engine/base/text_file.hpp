#pragma once

// A user's text file, however it was saved, as UTF-8 whose lines end in '\n'.

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace episweep {

/// Reads and decodes a file or a pipe, which may be packed with gzip. Throws InputError if it
/// cannot be read, is not text or has more than `max_bytes` bytes, packed or unpacked.
std::string read_text_file(const std::filesystem::path& file, std::size_t max_bytes);

/// Takes UTF-8 and UTF-16, with or without a byte-order mark, and lines that end in LF, CRLF or CR.
/// A byte that is not part of any UTF-8 character is read as Windows-1252, which includes Latin-1.
/// UTF-8 is decoded in place. Throws InputError, naming the file as `name`, for binary data.
std::string decode_text(std::string bytes, std::string_view name);

}  // namespace episweep
