#include "engine/random/simd.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hwy/targets.h>

#include <cctype>
#include <cstdint>

#include "engine/base/error.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/random/simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

std::int64_t running_target() {
  return HWY_TARGET;
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {
namespace {

HWY_EXPORT(running_target);

/// Lower case, letters and digits only: "AVX-512" is "avx512".
std::string simplified(std::string_view name) {
  std::string simple;
  for (const unsigned char letter : name) {
    if (std::isalnum(letter) != 0) simple += static_cast<char>(std::tolower(letter));
  }
  return simple;
}

std::string name_of(std::int64_t target) {
  if (target == HWY_AVX3) return "avx512";
  if (target == HWY_EMU128) return "scalar";
#ifdef HWY_SSE2
  // From 1.0.4 on, this is Highway's last resort on x86-64, where every processor has it.
  if (target == HWY_SSE2) return "scalar";
#endif
  return simplified(hwy::TargetName(target));
}

/// Asked once, before any choice: a choice narrows Highway's answer, and asking undoes the choice.
const std::vector<std::int64_t>& usable_targets() {
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

}  // namespace

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const std::int64_t target : usable_targets()) names.push_back(name_of(target));
  return names;
}

void use_simd_target(std::string_view name) {
  const std::string wanted = simplified(name);
  for (const std::int64_t target : usable_targets()) {
    if (wanted == "auto" || wanted == name_of(target) ||
        wanted == simplified(hwy::TargetName(target))) {
      hwy::DisableTargets(~target);
      hwy::GetChosenTarget().Update(target);
      return;
    }
  }
  throw InputError(fmt::format("--simd {}: this processor has no such target; use auto, {}", name,
                               fmt::join(simd_targets(), ", ")));
}

std::string current_simd_target() {
  return name_of(HWY_DYNAMIC_DISPATCH(running_target)());
}

}  // namespace episweep
#endif
