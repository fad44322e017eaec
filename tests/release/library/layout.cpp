// Compiles only while the public structures are laid out as released. They cross the library's boundary by value, so
// even a member added at the end breaks the programs already built. New types and functions are free to come.

#include <blockfit/blockfit.h>

#undef BLOCKFIT_API
#define api released
#include "tests/release/library/released/blockfit/blockfit.h"
#undef api

#include <cstddef>
#include <type_traits>

namespace blockfit {
namespace {

template <typename Now, typename Then>
constexpr bool sameType = std::is_same_v<Now, Then>;
template <>
constexpr bool sameType<api::Formula, released::Formula> = true;
template <>
constexpr bool sameType<std::vector<api::Formula>, std::vector<released::Formula>> = true;

#define SAME_STRUCTURE(Type)                                                                                           \
    static_assert(std::is_aggregate_v<api::Type> && sizeof(api::Type) == sizeof(released::Type) &&                     \
                  alignof(api::Type) == alignof(released::Type))
#define SAME_MEMBER(Type, member)                                                                                      \
    static_assert(offsetof(api::Type, member) == offsetof(released::Type, member) &&                                   \
                  sameType<decltype(api::Type::member), decltype(released::Type::member)>)

SAME_STRUCTURE(Column);
SAME_MEMBER(Column, name);
SAME_MEMBER(Column, values);

SAME_STRUCTURE(Options);
SAME_MEMBER(Options, target);
SAME_MEMBER(Options, seconds);
SAME_MEMBER(Options, threads);
SAME_MEMBER(Options, seed);
SAME_MEMBER(Options, maxEvaluations);
SAME_MEMBER(Options, heldOutShare);

SAME_STRUCTURE(Formula);
SAME_MEMBER(Formula, expression);
SAME_MEMBER(Formula, latex);
SAME_MEMBER(Formula, size);
SAME_MEMBER(Formula, rmse);
SAME_MEMBER(Formula, r2);

SAME_STRUCTURE(Summary);
SAME_MEMBER(Summary, best);
SAME_MEMBER(Summary, exact);
SAME_MEMBER(Summary, front);
SAME_MEMBER(Summary, inputs);
SAME_MEMBER(Summary, symbols);
SAME_MEMBER(Summary, notes);

// A return type is no part of a symbol's name, so the linker would let a new one pass.
static_assert(std::is_same_v<decltype(api::discover(std::vector<api::Column>())), api::Summary>);
static_assert(std::is_same_v<decltype(api::discoverInFile(std::filesystem::path())), api::Summary>);

}  // namespace
}  // namespace blockfit
