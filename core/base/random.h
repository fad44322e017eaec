#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

namespace blockfit {

/// Combines two values into a well-spread one (the SplitMix64 finaliser). For seeds and hashes.
[[nodiscard]] constexpr std::uint64_t mixBits(std::uint64_t state, std::uint64_t value) {
    std::uint64_t z = state * 0x2545f4914f6cdd1dULL + (value + 1) * 0x9e3779b97f4a7c15ULL;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
    return z ^ z >> 31;
}

/// A seeded generator whose draws, unlike those of the standard distributions, are the same on every platform.
/// Each task takes its own, from the run's seed and the task's identity, so threads cannot change the draws.
class Random {
public:
    explicit Random(std::uint64_t seed, std::uint64_t task = 0) : m_stream(mixBits(mixBits(1, seed), task)) {}

    std::uint64_t bits() { return mixBits(m_stream, m_drawn++); }
    /// In [0, 1).
    double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    double logUniform(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }
    /// In [0, count).
    int below(std::size_t count) { return static_cast<int>(bits() % count); }
    bool chance(double probability) { return uniform() < probability; }
    /// An index into shares that add up to 1.
    int byShares(std::span<const double> shares) {
        double left = uniform();
        std::size_t index = 0;
        for (; index + 1 < shares.size() && left >= shares[index]; ++index) left -= shares[index];
        return static_cast<int>(index);
    }
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - uniform()));
        return radius * std::cos(2 * std::numbers::pi * uniform());
    }
    template <typename T>
    void shuffle(std::vector<T>& items) {
        for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
    }

private:
    std::uint64_t m_stream;
    std::uint64_t m_drawn = 0;
};

}  // namespace blockfit
