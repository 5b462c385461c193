// GML is a list of keys, each followed by a number, a text in quotes, or such a list in brackets.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/base/unicode.hpp"
#include "engine/network/formats/declared_network.hpp"
#include "engine/network/formats/formats.hpp"

namespace episweep {
namespace {

constexpr auto npos = std::string_view::npos;

class Tokens {
 public:
  explicit Tokens(std::string_view text) : rest_(text) {}

  /// A bracket, a word, or a text with its quotes. Empty at the end of the file.
  std::string_view next() {
    take(rest_.find_first_not_of(" \t\n"));
    while (rest_.starts_with('#')) {
      take(rest_.find('\n'));
      take(rest_.find_first_not_of(" \t\n"));
    }
    if (!rest_.starts_with('"')) {
      return take(std::max<std::size_t>(rest_.find_first_of(" \t\n[]\""), 1));
    }
    const std::size_t close = rest_.find('"', 1);
    return take(close == npos ? npos : close + 1);
  }

  std::uint64_t line() const { return line_; }

 private:
  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    line_ += std::count(taken.begin(), taken.end(), '\n');
    return taken;
  }

  std::string_view rest_;
  std::uint64_t line_ = 1;
};

/// The character that "amp", "#233" or "#xe9" stands for.
std::optional<char32_t> entity(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, char32_t>, 5> named{
      {{"amp", '&'}, {"quot", '"'}, {"apos", '\''}, {"lt", '<'}, {"gt", '>'}}};
  for (const auto& [spelling, character] : named) {
    if (name == spelling) return character;
  }
  if (!name.starts_with('#')) return std::nullopt;
  const bool hexadecimal = name.starts_with("#x");
  name.remove_prefix(hexadecimal ? 2 : 1);
  std::uint32_t code = 0;
  const auto read =
      std::from_chars(name.data(), name.data() + name.size(), code, hexadecimal ? 16 : 10);
  if (read.ptr != name.data() + name.size()) return std::nullopt;
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  if (code == 0 || code > 0x10ffff || surrogate) return std::nullopt;
  return code;
}

std::string unquoted(std::string_view token) {
  if (token.size() < 2 || !token.starts_with('"')) return std::string(token);
  constexpr std::size_t longest_entity = 10;
  std::string text;
  for (std::string_view rest = token.substr(1, token.size() - 2); !rest.empty();) {
    const std::size_t end = rest.starts_with('&') ? rest.substr(0, longest_entity).find(';') : npos;
    const auto character = end == npos ? std::nullopt : entity(rest.substr(1, end - 1));
    if (character) {
      append_utf8(text, *character);
    } else {
      text += rest.front();
    }
    rest.remove_prefix(character ? end + 1 : 1);
  }
  return text;
}

class GmlReader {
 public:
  explicit GmlReader(const Source& source)
      : source_(source), tokens_(source.text), network_(source) {}

  EdgeTable read() && {
    bool has_graph = false;
    for (std::string_view key = tokens_.next(); !key.empty(); key = tokens_.next()) {
      const Pair pair = pair_from(key);
      if (!pair.is_list("graph")) {
        skip(pair);
      } else if (std::exchange(has_graph, true)) {
        throw error("a second graph starts here; keep one in each file");
      } else {
        read_graph();
      }
    }
    return std::move(network_).finish("GML");
  }

 private:
  struct Pair {
    std::string_view key, value;

    bool is(std::string_view name) const { return key == name || fold_name(key) == name; }
    bool is_list(std::string_view name) const { return value == "[" && is(name); }
  };

  InputError error(std::string_view problem_and_fix) const {
    return source_.error(tokens_.line(), problem_and_fix);
  }

  std::string_view next_token() {
    const std::string_view token = tokens_.next();
    if (!token.empty()) return token;
    throw error("the GML file ends inside a list or a text; if it is cut off, download it again");
  }

  Pair pair_from(std::string_view key) {
    const bool is_key = key.find_first_of("[]\"+-.0123456789") != 0;
    const std::string_view value = is_key ? next_token() : "]";
    if (value != "]") return {key, value};
    throw error(
        fmt::format("{} is not a key with a value; put a text with spaces in quotes, "
                    "or start the line with #",
                    in_quotes(key)));
  }

  /// Nothing at the end of the list.
  std::optional<Pair> next_pair() {
    const std::string_view key = next_token();
    return key == "]" ? std::nullopt : std::optional(pair_from(key));
  }

  void skip(const Pair& pair) {
    for (std::size_t depth = pair.value == "[" ? 1 : 0; depth > 0;) {
      const std::string_view token = next_token();
      if (token == "[") ++depth;
      if (token == "]") --depth;
    }
  }

  void read_graph() {
    Direction direction = Direction::undirected;
    while (const std::optional<Pair> pair = next_pair()) {
      if (pair->is_list("edge")) {
        read_edge();
      } else if (pair->is_list("node")) {
        read_node();
      } else if (pair->is("directed") && unquoted(pair->value) != "0") {
        direction = Direction::directed;
      } else {
        skip(*pair);
      }
    }
    network_.direct_all(direction);
  }

  /// Reads a list into `pairs_`, without the lists inside it.
  void read_pairs() {
    pairs_.clear();
    while (const std::optional<Pair> pair = next_pair()) {
      if (pair->value != "[") pairs_.push_back(*pair);
      skip(*pair);
    }
  }

  std::optional<std::string> take(std::string_view key) {
    const auto found =
        std::find_if(pairs_.begin(), pairs_.end(), [&](const Pair& pair) { return pair.is(key); });
    if (found == pairs_.end()) return std::nullopt;
    std::string value = unquoted(found->value);
    pairs_.erase(found);
    return value;
  }

  void read_node() {
    read_pairs();
    const std::optional<std::string> id = take("id");
    if (!id) throw error("a node has no id; give it one");
    const Site site = network_.declare(*id, tokens_.line());
    std::optional<std::string> label = take("label");
    if (!label) label = take("name");
    network_.label(site, label.value_or(""));
  }

  void read_edge() {
    read_pairs();
    const std::optional<std::string> source = take("source");
    const std::optional<std::string> target = take("target");
    if (!source || !target) throw error("an edge lacks its source or its target; give it both");
    const std::uint64_t line = tokens_.line();
    network_.link(network_.site(*source, line), network_.site(*target, line), Direction::undirected,
                  line);
    for (const Pair& pair : pairs_) network_.attribute(pair.key, unquoted(pair.value));
  }

  const Source& source_;
  Tokens tokens_;
  DeclaredNetwork network_;
  std::vector<Pair> pairs_;
};

}  // namespace

bool is_gml(std::string_view text) {
  // Only a few keys, such as Creator and Version, come before the graph.
  Tokens tokens(text.substr(0, 1 << 16));
  std::string_view key;
  for (int tries = 0; tries < 40; ++tries) {
    const std::string_view token = tokens.next();
    if (token == "[") return fold_name(key) == "graph";
    key = token;
  }
  return false;
}

EdgeTable read_gml(const Source& source) {
  return GmlReader(source).read();
}

}  // namespace episweep
