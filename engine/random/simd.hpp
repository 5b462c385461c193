#pragma once

// The instruction set that the generator and the kernels run on. Results never depend on it.

#include <string>
#include <string_view>
#include <vector>

namespace episweep {

/// The targets that this build has and this processor can run, fastest first. On x86 they are among
/// "avx512", "avx2", "sse4", "ssse3" and "scalar".
std::vector<std::string> simd_targets();

/// Makes the whole process use one of `simd_targets()`, or the fastest for "auto". Call it while no
/// simulation runs. Throws InputError for any other name.
void use_simd_target(std::string_view name);

std::string current_simd_target();

}  // namespace episweep
