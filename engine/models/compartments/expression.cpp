#include "engine/models/compartments/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

constexpr std::size_t longest_name = 64;
constexpr std::size_t deepest_nesting = 32;

/// Each level of brackets holds at most a term and a factor that wait for their other operand.
constexpr std::size_t deepest_stack = 2 * (deepest_nesting + 1) + 1;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

bool is_beyond_ascii(char c) {
  return static_cast<unsigned char>(c) >= 0x80;
}

bool is_in_name(char c) {
  return is_letter(c) || is_digit(c) || c == '_';
}

/// Replaces the signs that come with a formula copied from a paper.
std::string with_plain_signs(std::string_view typed) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> signs{{{"\u2212", "-"},
                                                                                {"\u2013", "-"},
                                                                                {"\u00d7", "*"},
                                                                                {"\u00b7", "*"},
                                                                                {"\u22c5", "*"},
                                                                                {"\u00f7", "/"},
                                                                                {"\u00a0", " "}}};
  std::string text(typed);
  for (const auto& [fancy, plain] : signs) {
    for (std::size_t at = text.find(fancy); at != std::string::npos; at = text.find(fancy, at)) {
      text.replace(at, fancy.size(), plain);
    }
  }
  return text;
}

/// The length of the name, number or other character that starts the text.
std::size_t token_length(std::string_view text) {
  const bool number = is_digit(text[0]) || text[0] == '.';
  const auto continues = [&](std::size_t at) {
    const char c = text[at];
    if (!number) return is_in_name(c) || is_beyond_ascii(c);
    const bool after_exponent = text[at - 1] == 'e' || text[at - 1] == 'E';
    return is_in_name(c) || c == '.' || (after_exponent && (c == '+' || c == '-'));
  };
  if (!number && !continues(0)) return 1;
  std::size_t length = 1;
  while (length < text.size() && continues(length)) ++length;
  return length;
}

}  // namespace

/// Recursive descent: a sum is of products, and a product is of factors.
class Expression::Parser {
 public:
  Parser(std::string_view text, Expression& result) : rest_(text), result_(result) { advance(); }

  void parse() {
    sum(0);
    if (token_ == ")") throw InputError("it closes a bracket that is not open");
    if (!token_.empty()) throw no_operator();
  }

 private:
  using Kind = Instruction::Kind;

  void advance() {
    rest_ = trim(rest_);
    token_ = rest_.substr(0, rest_.empty() ? 0 : token_length(rest_));
    rest_.remove_prefix(token_.size());
  }

  /// Moves past the token, which is written as `spelling`.
  void accept(std::string_view spelling) {
    result_.text_ += spelling;
    advance();
  }

  // NOLINTBEGIN(misc-no-recursion): the depth is limited
  void sum(std::size_t depth) {
    product(depth);
    while (token_ == "+" || token_ == "-") {
      const Kind kind = token_ == "+" ? Kind::add : Kind::subtract;
      accept(fmt::format(" {} ", token_));
      product(depth);
      result_.program_.push_back({kind});
    }
  }

  void product(std::size_t depth) {
    factor(depth);
    while (token_ == "*" || token_ == "/") {
      const Kind kind = token_ == "*" ? Kind::multiply : Kind::divide;
      accept(fmt::format(" {} ", token_));
      if (token_ == "*") throw InputError("there are no powers; write x * x for a square");
      factor(depth);
      result_.program_.push_back({kind});
    }
  }

  void factor(std::size_t depth) {
    if (depth > deepest_nesting) {
      throw InputError(fmt::format("it is nested more than {} deep", deepest_nesting));
    }
    if (token_ == "-") {
      accept("-");
      factor(depth + 1);
      result_.program_.push_back({Kind::negate});
    } else if (token_ == "(") {
      accept("(");
      sum(depth + 1);
      if (token_.empty()) throw InputError("a bracket is not closed");
      if (token_ != ")") throw no_operator();
      accept(")");
    } else {
      operand();
    }
  }
  // NOLINTEND(misc-no-recursion)

  void operand() {
    if (token_.empty()) throw InputError("it ends where a name or a number should come");
    if (const std::optional<std::string> name = plain_name(token_)) {
      std::vector<std::string>& names = result_.names_;
      const std::size_t place = std::find(names.begin(), names.end(), *name) - names.begin();
      if (place == names.size()) names.push_back(*name);
      result_.program_.push_back({.kind = Kind::name, .name = place});
      accept(*name);
      if (token_ != "(") return;
      throw InputError(fmt::format(
          "there are no functions such as {0}(); for a product, write {0} * (...)", *name));
    }
    const std::optional<double> number = to_number(token_);
    if (!number) {
      throw InputError(fmt::format("{} is neither a name nor a number{}", in_quotes(token_),
                                   is_digit(token_[0]) ? "; write a product as 2 * b" : ""));
    }
    result_.program_.push_back({.kind = Kind::number, .number = *number});
    accept(number_text(*number));
  }

  InputError no_operator() const {
    if (token_ == ",") return InputError{"it has a comma; write numbers with a point, as in 0.25"};
    return InputError{fmt::format("{} stands where +, -, * or / should", in_quotes(token_))};
  }

  std::string_view rest_;
  std::string_view token_;
  Expression& result_;
};

Expression::Expression(std::string_view text) {
  Parser(with_plain_signs(text), *this).parse();
}

std::optional<double> Expression::evaluate(std::span<const double> values) const {
  using enum Instruction::Kind;
  std::array<double, deepest_stack> stack{};
  std::size_t size = 0;
  for (const Instruction& instruction : program_) {
    if (instruction.kind == number || instruction.kind == name) {
      stack[size++] = instruction.kind == number ? instruction.number : values[instruction.name];
      continue;
    }
    const double right = instruction.kind == negate ? -1 : stack[--size];
    double& left = stack[size - 1];
    if (instruction.kind == add) {
      left += right;
    } else if (instruction.kind == subtract) {
      left -= right;
    } else if (instruction.kind != divide) {
      left *= right;
    } else if (right != 0) {
      left /= right;
    } else {
      return std::nullopt;
    }
  }
  return stack[0];
}

std::optional<std::string> plain_name(std::string_view typed) {
  std::string name;
  while (!typed.empty()) {
    const std::size_t foreign =
        std::find_if_not(typed.begin(), typed.end(), is_beyond_ascii) - typed.begin();
    name += foreign > 0 ? fold_name(typed.substr(0, foreign)) : std::string(1, typed[0]);
    typed.remove_prefix(std::max<std::size_t>(foreign, 1));
  }
  const bool plain = !name.empty() && name.size() <= longest_name && is_letter(name[0]) &&
                     std::all_of(name.begin(), name.end(), is_in_name);
  return plain ? std::optional(name) : std::nullopt;
}

}  // namespace episweep
