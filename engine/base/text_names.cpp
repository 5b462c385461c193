#include "engine/base/text_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <vector>

#include "engine/base/text.hpp"

namespace episweep {
namespace {

struct Spelling {
  std::string_view plain;
  std::string_view variants;  // UTF-8, in which no character is a part of another
};

// The first row holds the dashes, the no-break space and the combining accents.
constexpr std::array<Spelling, 24> spellings{{
    {"", "\u2010\u2011\u2012\u2013\u2014\u2212\u00a0\u0300\u0301\u0302\u0303\u0308\u030b\u0327"},
    {"a", "àáâãäÀÁÂÃÄ"},
    {"c", "çÇ"},
    {"e", "èéêëÈÉÊË"},
    {"i", "ìíîïÌÍÎÏ"},
    {"o", "òóôõöőÒÓÔÕÖŐ"},
    {"u", "ùúûüűÙÚÛÜŰ"},
    {"alpha", "αΑ"},
    {"beta", "βΒ"},
    {"gamma", "γΓ"},
    {"delta", "δΔ"},
    {"epsilon", "εϵΕ"},
    {"zeta", "ζΖ"},
    {"eta", "ηΗ"},
    {"theta", "θϑΘ"},
    {"kappa", "κΚ"},
    {"lambda", "λΛ"},
    {"mu", "\u03bc\u00b5\u039c"},  // the letter, the micro sign and the capital
    {"nu", "νΝ"},
    {"rho", "ρΡ"},
    {"sigma", "σΣ"},
    {"tau", "τΤ"},
    {"phi", "φϕΦ"},
    {"omega", "ω\u03a9\u2126"},
}};

std::string_view first_character(std::string_view text) {
  std::size_t length = 1;
  while (length < text.size() && (text[length] & 0xc0) == 0x80) ++length;
  return text.substr(0, length);
}

std::string_view plain_spelling(std::string_view character) {
  for (const auto& [plain, variants] : spellings) {
    if (character.size() > 1 && variants.find(character) != std::string_view::npos) return plain;
  }
  return character;
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

std::string fold_name(std::string_view name) {
  std::string folded;
  while (!name.empty()) {
    const std::string_view character = first_character(name);
    name.remove_prefix(character.size());
    for (const char c : plain_spelling(character)) {
      if (c == '-' || c == '_' || c == ' ') continue;
      folded += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
  }
  return folded;
}

std::optional<std::size_t> match_name(std::string_view typed, std::span<const std::string> names) {
  const std::string folded = fold_name(typed);
  std::vector<std::size_t> alike;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == typed) return i;
    if (fold_name(names[i]) == folded) alike.push_back(i);
  }
  return alike.size() == 1 ? std::optional(alike.front()) : std::nullopt;
}

std::optional<std::string> closest_name(std::string_view typed,
                                        std::span<const std::string> names) {
  const std::string folded = fold_name(typed.substr(0, 100));
  std::optional<std::string> closest;
  std::size_t least = std::string::npos;
  for (const std::string& name : names) {
    const std::string other = fold_name(name);
    const std::size_t distance = edit_distance(folded, other);
    const bool slip = 3 * distance <= std::max(folded.size(), other.size());
    const bool clipped = std::min(folded.size(), other.size()) >= 3 &&
                         (other.starts_with(folded) || folded.starts_with(other));
    if ((slip || clipped) && distance < least) {
      closest = name;
      least = distance;
    }
  }
  return closest;
}

std::string did_you_mean(std::string_view typed, std::span<const std::string> names) {
  if (const auto closest = closest_name(typed, names)) {
    return fmt::format("did you mean {}?", in_quotes(*closest));
  }
  if (names.empty()) return "there are none";
  return fmt::format("choose from {}", fmt::join(names, ", "));
}

}  // namespace episweep
