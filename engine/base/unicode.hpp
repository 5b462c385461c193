#pragma once

#include <string>
#include <string_view>

namespace episweep {

bool is_ascii(std::string_view text);

void append_utf8(std::string& text, char32_t code);

/// Unicode's normal form C, in which "é" is one character, however it was typed. Text that is not
/// valid UTF-8 stays as it is.
std::string normal_form(std::string_view text);

}  // namespace episweep
