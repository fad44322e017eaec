#pragma once

#include "core/base/random.h"
#include "core/engines/peeling/completion.h"

// Where a sparse fit omits a true term, other terms in the same inputs enter as its proxies. These guess which they
// are.

namespace blockfit {

/// A dictionary of more inputs than this has only the shortest terms.
constexpr std::size_t mostInputsOfProxies = 2;

/// The inputs of a sparse fit, less those that are only a power in a product.
[[nodiscard]] std::vector<int> openInputsOf(const Form& sparseFit, bool ofProduct);

/// A guess at the inputs of a missing term. Ascending; the fit must have an input.
[[nodiscard]] std::vector<int> inputsOfProxies(const Form& sparseFit, bool ofProduct, Random& random);

/// The fit without most of its terms in those inputs, and with the plainest terms of the first `inputs` added.
[[nodiscard]] PartialSum partialSumOf(const Form& sparseFit, bool ofProduct, const std::vector<int>& proxied,
                                      std::size_t inputs, const Rows& rows, Random& random);

}  // namespace blockfit
