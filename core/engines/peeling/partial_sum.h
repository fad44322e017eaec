#pragma once

#include "core/base/random.h"
#include "core/engines/peeling/completion.h"

// Where a sketch lacks a term, it patches the gap with others in the same inputs. These guess which are the patches.

namespace blockfit {

/// A lexicon of more inputs than this has only the shortest terms.
constexpr std::size_t mostInputsOfProxies = 2;

/// The inputs of a sketch, less those that are only a power in a product.
[[nodiscard]] std::vector<int> openInputsOf(const Form& sparseFit, bool ofProduct);

/// A guess at the inputs of a missing term. Ascending; the sketch must have an input.
[[nodiscard]] std::vector<int> inputsOfProxies(const Form& sparseFit, bool ofProduct, Random& random);

/// The sketch without most of its terms in those inputs, and with the plainest terms of the first `inputs` added.
[[nodiscard]] PartialSum partialSumOf(const Form& sparseFit, bool ofProduct, const std::vector<int>& proxied,
                                      std::size_t inputs, const Rows& rows, Random& random);

}  // namespace blockfit
