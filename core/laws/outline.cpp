#include "core/laws/outline.h"

#include "core/base/random.h"

#include <algorithm>
#include <bit>

namespace blockfit {
namespace {

/// `holder` is the factor that the sum stands in, if any.
std::uint64_t outlineHash(const Form& sum, const Factor* holder, bool withSigns) {
    std::uint64_t total = 0;
    for (const Term& term : sum) {
        const bool keepsSign =
            holder != nullptr &&
            (withSigns ? !holder->isSinusoid()
                       : holder->op == Op::Exp && !std::ranges::all_of(term.factors, &Factor::isVariable));
        std::uint64_t product = keepsSign && term.coefficient.value > 0 ? 2 : 1;
        for (const Factor& factor : term.factors) {
            const Op op = factor.isSinusoid() ? Op::Sin : factor.op;  // the phase decides which the normal form has
            const std::uint64_t power = factor.power.free ? std::uint64_t{withSigns && factor.power.value > 0}
                                                          : std::bit_cast<std::uint64_t>(factor.power.value);
            product += mixBits(
                mixBits(static_cast<std::uint64_t>(op), outlineHash(factor.argument, &factor, withSigns)), power);
        }
        total += mixBits(product, 1);
    }
    return total;
}

}  // namespace

std::uint64_t outlineOf(const Form& shape) {
    return outlineHash(shape, nullptr, false);
}

std::uint64_t signedOutlineOf(const Form& shape) {
    return outlineHash(shape, nullptr, true);
}

}  // namespace blockfit
