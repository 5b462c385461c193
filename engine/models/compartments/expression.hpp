#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

/// Arithmetic on names and numbers, with + - * / and brackets.
///
/// Each operation is one that IEEE 754 rounds exactly, and they are made in the order written, so
/// a value is the same on every machine.
class Expression {
 public:
  /// Throws InputError, whose message says what is wrong but not where the text came from.
  explicit Expression(std::string_view text);

  /// The same expression with regular spacing, and with its numbers in their shortest form.
  const std::string& text() const { return text_; }

  /// In the order in which they first occur.
  const std::vector<std::string>& names() const { return names_; }

  bool is_name() const { return program_.size() == 1 && names_.size() == 1; }

  /// Takes a value for each of the names. Gives nothing if it divides by zero.
  std::optional<double> evaluate(std::span<const double> values) const;

 private:
  class Parser;

  /// An instruction of a stack machine.
  struct Instruction {
    enum class Kind { number, name, negate, add, subtract, multiply, divide };

    Kind kind;
    double number = 0;
    std::size_t name = 0;
  };

  std::string text_;
  std::vector<std::string> names_;
  std::vector<Instruction> program_;
};

/// `typed` as a name of ASCII letters, digits and underscores that starts with a letter, if it is
/// one. Greek letters are spelt out, and accents dropped: "β_1" gives "beta_1".
std::optional<std::string> plain_name(std::string_view typed);

}  // namespace episweep
