#include "engine/models/description.hpp"

#include <utility>

namespace episweep {

Parameter probability(std::string name, std::string meaning, std::optional<double> fallback) {
  return {.name = std::move(name), .meaning = std::move(meaning), .max = 1, .fallback = fallback};
}

Parameter integer(std::string name, std::string meaning, double min, double max,
                  std::optional<double> fallback) {
  return {.name = std::move(name),
          .meaning = std::move(meaning),
          .kind = Parameter::Kind::integer,
          .min = min,
          .max = max,
          .fallback = fallback};
}

Parameter choice(std::string name, std::string meaning, std::vector<std::string> words) {
  return {.name = std::move(name),
          .meaning = std::move(meaning),
          .kind = Parameter::Kind::word,
          .words = std::move(words)};
}

}  // namespace episweep
