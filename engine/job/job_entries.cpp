#include "engine/job/job_entries.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job_syntax.hpp"

namespace episweep {
namespace {

using Kind = Entry::Value::Kind;

constexpr std::size_t max_keys = 256;

std::optional<Entry::Section> section_named(std::string_view name) {
  if (fold_name(name) == "parameters") return Entry::Section::parameters;
  if (fold_name(name) == "record") return Entry::Section::record;
  if (fold_name(name) == "compartments") return Entry::Section::compartments;
  if (fold_name(name) == "points") return Entry::Section::points;
  return std::nullopt;
}

Entry::Value value_of(const toml::node& node, const Locate& locate) {
  Entry::Value value;
  if (const auto* integer = node.as_integer()) {
    value = {.kind = Kind::number, .number = static_cast<double>(integer->get())};
  } else if (const auto* real = node.as_floating_point()) {
    value = {.kind = Kind::number, .number = real->get()};
  } else if (const auto* list = node.as_array()) {
    value.kind = Kind::list;
    for (const toml::node& item : *list) value.items.push_back(value_of(item, locate));
  } else if (const auto* table = node.as_table()) {
    value.kind = Kind::table;
    for (const auto& [key, item] : *table) {
      value.keys.emplace_back(key.str());
      value.items.push_back(value_of(item, locate));
    }
  } else {
    value.text = node.value_or(std::string("a date or time"));
  }
  value.where = locate(node.source().begin.line);
  return value;
}

/// Parsed text, which can still say how each value was spelt.
class Document {
 public:
  Document(std::string_view text, Locate locate)
      : locate_(std::move(locate)), text_(strict_toml(text, locate_)), lines_(split(text_, '\n')) {
    try {
      root_ = toml::parse(text_);
    } catch (const toml::parse_error& error) {
      const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines_.size());
      const std::string hint = syntax_hint(lines_[line - 1]);
      const std::vector<std::string_view> typed = split(text, '\n');
      throw InputError(fmt::format("{}: cannot read {}; {}", locate_(line),
                                   in_quotes(trim(typed.at(line - 1))),
                                   hint.empty() ? error.description() : hint));
    }
  }
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  const toml::table& root() const { return root_; }

  Entry entry(const toml::key& key, const toml::node& node) const {
    const std::size_t begin = offset(node.source().begin);
    const std::size_t end = std::max(begin, offset(node.source().end));
    return {.key = std::string(key.str()),
            .value = value_of(node, locate_),
            .spelling = text_.substr(begin, end - begin),
            .where = locate_(key.source().begin.line)};
  }

 private:
  /// toml++ counts columns in characters, not bytes.
  std::size_t offset(toml::source_position position) const {
    const std::string_view line =
        lines_[std::clamp<std::size_t>(position.line, 1, lines_.size()) - 1];
    std::size_t at = 0;
    for (std::size_t column = 1; column < position.column && at < line.size(); ++column) {
      ++at;
      while (at < line.size() && (line[at] & 0xc0) == 0x80) ++at;
    }
    return static_cast<std::size_t>(line.data() - text_.data()) + at;
  }

  Locate locate_;
  std::string text_;
  std::vector<std::string_view> lines_;
  toml::table root_;
};

}  // namespace

std::vector<Entry> read_entries(std::string_view text, const std::string& file) {
  const Document document(text, [&](std::size_t line) { return fmt::format("{}:{}", file, line); });
  std::multimap<toml::source_position, Entry> by_place;
  const auto add = [&](Entry::Section section, const toml::key& key, const toml::node& node) {
    if (by_place.size() == max_keys) {
      throw InputError(fmt::format("{}: more than {} keys; is it a job file?", file, max_keys));
    }
    by_place.emplace(key.source().begin, document.entry(key, node))->second.section = section;
  };
  for (const auto& [key, node] : document.root()) {
    if (const auto section = section_named(key.str()); section && node.is_table()) {
      for (const auto& [inner_key, inner] : *node.as_table()) add(*section, inner_key, inner);
    } else {
      add(Entry::Section::top, key, node);
    }
  }
  std::vector<Entry> entries;
  entries.reserve(by_place.size());
  for (auto& [place, entry] : by_place) entries.push_back(std::move(entry));
  return entries;
}

Entry read_override(std::string_view text) {
  const std::string where = "--set " + in_quotes(text);
  const std::size_t equals = text.find('=');
  std::string_view key = trim(text.substr(0, equals));
  const std::string_view value =
      equals == std::string_view::npos ? "" : trim(text.substr(equals + 1));
  if (key.empty() || value.empty()) {
    throw InputError(fmt::format("{}: write KEY=VALUE, as in --set c=0.2", where));
  }

  // A shell has taken away any quotes, so what is not bracketed stands as it is.
  Entry entry{.value = {.text = std::string(value)}, .spelling = std::string(value)};
  if (value.find_first_of("[{\"'") == 0) {
    const Document document(decode_text(fmt::format("value = {}", value), where),
                            [&](std::size_t) -> const std::string& { return where; });
    if (document.root().size() != 1) throw InputError(where + ": give one value to each --set");
    const auto only = document.root().begin();
    entry = document.entry(only->first, only->second);
  }
  if (const std::size_t dot = key.find('.'); dot != std::string_view::npos) {
    entry.section = section_named(key.substr(0, dot));
    if (entry.section) key.remove_prefix(dot + 1);
  }
  entry.key = key;
  entry.where = where;
  entry.overrides = true;
  return entry;
}

Entries take_entries(std::vector<Entry>& entries, Entry::Section section,
                     std::span<const std::string> names) {
  Entries taken;
  std::vector<Entry> others;
  for (Entry& entry : entries) {
    const std::optional<std::size_t> match = match_name(entry.key, names);
    if (!match || entry.section.value_or(section) != section) {
      others.push_back(std::move(entry));
      continue;
    }
    const std::string& name = names[*match];
    if (taken.contains(name) && !entry.overrides) {
      throw InputError(fmt::format("{}: {} was given already, at {}; keep one of them", entry.where,
                                   name, taken.at(name).where));
    }
    entry.key = name;
    if (entry.withdraws()) {
      taken.erase(name);
    } else {
      taken.insert_or_assign(name, std::move(entry));
    }
  }
  entries = std::move(others);
  return taken;
}

}  // namespace episweep
