// GraphML, by way of Expat. Expat opens nothing itself: with no handler for external entities, it
// reads no DTD and no other file.

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <exception>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/network/formats/declared_network.hpp"
#include "engine/network/formats/formats.hpp"

namespace episweep {
namespace {

/// An element's start tag.
struct Tag {
  std::string_view name;
  const XML_Char** attributes;  ///< names and values in turn, up to a null

  std::optional<std::string_view> find(std::string_view key) const {
    for (const XML_Char** pair = attributes; *pair != nullptr; pair += 2) {
      if (key == pair[0]) return pair[1];
    }
    return std::nullopt;
  }
};

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

class GraphmlReader {
 public:
  // The text has been decoded, so the encoding that it declares no longer holds.
  explicit GraphmlReader(const Source& source)
      : source_(source), network_(source), parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
  }

  EdgeTable read() && {
    set_handlers();
    // Expat allows nothing before the declaration, not even an empty line.
    std::string_view rest = trim(source_.text);
    const std::string_view skipped = source_.text.substr(0, rest.data() - source_.text.data());
    first_line_ += std::count(skipped.begin(), skipped.end(), '\n');
    while (!rest.empty()) {
      const std::string_view piece = rest.substr(0, 1 << 24);
      rest.remove_prefix(piece.size());
      const XML_Status status = XML_Parse(parser_.get(), piece.data(),
                                          static_cast<int>(piece.size()), rest.empty() ? 1 : 0);
      if (failure_) std::rethrow_exception(failure_);
      if (status == XML_STATUS_OK) continue;
      throw error(fmt::format("the XML is damaged or cut off ({}); download or write it again",
                              XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    }
    return std::move(network_).finish("GraphML");
  }

 private:
  /// The declaration of an attribute of links.
  struct Key {
    std::string name;
    std::optional<std::string> fallback{};
  };

  /// No exception may pass through Expat, which is C.
  template <class Action>
  static void guarded(void* data, Action action) {
    GraphmlReader& reader = *static_cast<GraphmlReader*>(data);
    try {
      if (!reader.failure_) action(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  void set_handlers() {
    XML_Parser parser = parser_.get();
    XML_SetUserData(parser, this);
    XML_SetElementHandler(
        parser,
        [](void* data, const XML_Char* name, const XML_Char** attributes) {
          guarded(data, [&](auto& reader) { reader.start({without_prefix(name), attributes}); });
        },
        [](void* data, const XML_Char* name) {
          guarded(data, [&](auto& reader) { reader.end(without_prefix(name)); });
        });
    XML_SetCharacterDataHandler(parser, [](void* data, const XML_Char* text, int length) {
      guarded(data, [&](auto& reader) {
        if (reader.value_depth_ == 1) reader.value_.append(text, length);
      });
    });
    XML_SetEntityDeclHandler(parser, [](void* data, auto... /*declaration*/) {
      guarded(data, [](auto& reader) {
        throw reader.error("the file declares an XML entity; write its text in its place");
      });
    });
  }

  std::uint64_t line() const {
#if XML_MAJOR_VERSION > 2 || XML_MINOR_VERSION >= 9
    return first_line_ + XML_GetCurrentLineNumber64(parser_.get());
#else
    return first_line_ + XML_GetCurrentLineNumber(parser_.get());
#endif
  }

  InputError error(std::string_view problem_and_fix) const {
    return source_.error(line(), problem_and_fix);
  }

  std::string_view required(const Tag& tag, std::string_view key) const {
    if (const auto value = tag.find(key)) return *value;
    throw error(fmt::format("this <{}> has no {}; give it one", tag.name, key));
  }

  void start(const Tag& tag) {
    if (!std::exchange(has_root_, true) && tag.name != "graphml") {
      throw error(fmt::format("this XML is {}, and not GraphML; save the network as GraphML",
                              in_quotes(tag.name)));
    }
    if (value_depth_ > 0) {
      ++value_depth_;
    } else if (tag.name == "data" || tag.name == "default") {
      value_depth_ = 1;
      value_.clear();
      if (tag.name == "data") key_ = in_edge_ ? find_key(required(tag, "key")) : nullptr;
    } else if (tag.name == "edge") {
      start_edge(tag);
    } else if (tag.name == "node") {
      network_.declare(required(tag, "id"), line());
    } else if (tag.name == "key") {
      start_key(tag);
    } else if (tag.name == "graph") {
      start_graph(tag);
    } else if (tag.name == "hyperedge") {
      throw error("a hyperedge cannot be read; write it as edges between pairs of nodes");
    }
  }

  void end(std::string_view name) {
    if (value_depth_ > 0) {
      if (--value_depth_ > 0 || key_ == nullptr) return;
      if (name == "default") key_->fallback = value_;
      if (name == "data") network_.attribute(key_->name, value_);
      key_ = nullptr;
    } else if (name == "edge") {
      in_edge_ = false;
    } else if (name == "graph") {
      directions_.pop_back();
    }
  }

  Key* find_key(std::string_view id) {
    const auto found = keys_.find(id);
    return found != keys_.end() ? &found->second
                                : &keys_.emplace(id, Key{std::string(id)}).first->second;
  }

  void start_key(const Tag& tag) {
    const std::string_view domain = tag.find("for").value_or("all");
    key_ = domain == "edge" || domain == "all" ? find_key(required(tag, "id")) : nullptr;
    if (key_ != nullptr) key_->name = std::string(tag.find("attr.name").value_or(key_->name));
  }

  /// A graph inside a node adds its nodes and edges to the whole.
  void start_graph(const Tag& tag) {
    if (std::exchange(has_graph_, true) && directions_.empty()) {
      throw error("a second graph starts here; keep one in each file");
    }
    const bool directed = fold_name(tag.find("edgedefault").value_or("")) == "directed";
    directions_.push_back(directed ? Direction::directed : Direction::undirected);
  }

  void start_edge(const Tag& tag) {
    if (directions_.empty()) throw error("this <edge> is outside the <graph>; move it there");
    Direction direction = directions_.back();
    if (const auto directed = tag.find("directed")) {
      const bool yes = fold_name(*directed) == "true" || directed == "1";
      direction = yes ? Direction::directed : Direction::undirected;
    }
    network_.link(network_.site(required(tag, "source"), line()),
                  network_.site(required(tag, "target"), line()), direction, line());
    for (const auto& [id, key] : keys_) {
      if (key.fallback) network_.attribute(key.name, *key.fallback);
    }
    in_edge_ = true;
  }

  const Source& source_;
  DeclaredNetwork network_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::exception_ptr failure_;
  std::uint64_t first_line_ = 0;  // the empty lines that Expat is not shown

  std::map<std::string, Key, std::less<>> keys_;  // by id
  std::vector<Direction> directions_;             // the default of each open graph
  bool has_root_ = false;
  bool has_graph_ = false;
  bool in_edge_ = false;

  std::size_t value_depth_ = 0;  // inside <data> or <default>, which may hold any XML
  std::string value_;
  Key* key_ = nullptr;  // whose value that is, if it is a link's
};

}  // namespace

bool is_xml(std::string_view text) {
  // An edge list may start with a name in angle brackets.
  constexpr std::array<std::string_view, 6> starts{"<?xml",    "<!--",  "<!doctype",
                                                   "<graphml", "<gexf", "<html"};
  const std::string start = fold_name(trim(text).substr(0, 10));
  return std::any_of(starts.begin(), starts.end(), [&](std::string_view mark) {
    return mark == "<!--" ? trim(text).starts_with(mark) : start.starts_with(mark);
  });
}

EdgeTable read_graphml(const Source& source) {
  return GraphmlReader(source).read();
}

}  // namespace episweep
