#include "engine/base/text_file.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

#include "tests/support/refusal.hpp"

namespace episweep {
namespace {

using namespace std::string_literals;
using test::refuses;

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST(TextFile, EveryEncodingGivesTheSameText) {
  const std::string text = "é = 1\nμ € 🦠\n";
  EXPECT_EQ(decode_text(text, "f"), text);
  EXPECT_EQ(decode_text("\ufeffé = 1\r\nμ € 🦠\r", "f"), text);
  EXPECT_EQ(decode_text("\xe9 = 1\nμ \x80 🦠\n", "f"), text);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode_text(utf16(u"\ufeffé = 1\r\nμ € 🦠\r\n", big_endian), "f"), text);
    EXPECT_EQ(decode_text(utf16(u"é = 1\nμ € 🦠\n", big_endian), "f"), text);
  }
  EXPECT_EQ(decode_text("", "f"), "");
}

TEST(TextFile, MalformedUtf8IsReadAsWindows1252) {
  EXPECT_EQ(decode_text("\xc0\xaf", "f"), "À¯");       // an overlong slash
  EXPECT_EQ(decode_text("\xed\xb0\x80", "f"), "í°€");  // a surrogate
  EXPECT_EQ(decode_text("a\xe2\x82", "f"), "aâ‚");     // cut off
}

TEST(TextFile, WhatIsNotTextIsNamed) {
  const std::vector<std::pair<std::string, const char*>> cases{
      {"\x1f\x8b\x08", "f: this is compressed with gzip"},
      {"PK\x03\x04", "spreadsheet"},
      {"\x89HDF\r\n", "HDF5"},
      {"⛾ gt\x01", "graph-tool"},
      {"some text\0and more"s, "not a text file"},
      {"\xff\xfe\x61", "cut-off UTF-16"},
      {"\xff\xfe\x3e\xd8\x61\x00"s, "damaged"}};
  for (const auto& one : cases) {
    EXPECT_TRUE(refuses([&] { decode_text(one.first, "f"); }, one.second));
  }
}

TEST(TextFile, UnpacksWholeGzipArchivesUpToTheLimit) {
  const std::string path = testing::TempDir() + "packed_" + std::to_string(getpid());
  const auto read = [&](const std::string& bytes, std::size_t limit = 1000) {
    std::ofstream(path, std::ios::binary) << bytes;
    return read_text_file(path, limit);
  };
  const std::string packed =
      "\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x4b\x4c\xa4\x3d\x00\x00\x64\x7a\x70\xaf\x64\x00\x00\x00"s;
  const std::string text(100, 'a');
  EXPECT_EQ(read(packed, 100), text);
  EXPECT_EQ(read(packed + packed + "\0\0"s), text + text);
  EXPECT_TRUE(refuses([&] { read(packed, 99); }, "once unpacked"));
  for (std::size_t size = 2; size < packed.size(); ++size) {
    EXPECT_TRUE(refuses([&] { read(packed.substr(0, size)); }, "cut off")) << size;
  }
  std::string altered = packed;
  altered[packed.size() - 5] ^= 1;
  EXPECT_TRUE(refuses([&] { read(altered); }, "damaged"));
  EXPECT_TRUE(refuses([&] { read(packed + "more"); }, "damaged"));
  std::filesystem::remove(path);
}

TEST(TextFile, ReadsUpToTheLimit) {
  const std::string path = testing::TempDir() + "text_file_" + std::to_string(getpid());
  EXPECT_TRUE(refuses([&] { read_text_file(path, 5); }, "No such file"));
  std::ofstream(path) << "1 2\r\n";
  EXPECT_EQ(read_text_file(path, 5), "1 2\n");
  EXPECT_TRUE(refuses([&] { read_text_file(path, 4); }, "larger than the limit"));
  std::filesystem::remove(path);

  EXPECT_TRUE(refuses([] { read_text_file(testing::TempDir(), 5); }, "a folder"));
  EXPECT_TRUE(refuses([] { read_text_file("/dev/zero", 1 << 20); }, "limit of 1 MiB"));
}

}  // namespace
}  // namespace episweep
