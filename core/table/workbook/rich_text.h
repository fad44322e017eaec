#pragma once

#include <string>

namespace blockfit::reader {

enum class Baseline { Normal, Raised, Lowered };

/// A cell's text, put together from runs in different fonts.
class RichText {
public:
    void append(std::string_view run, Baseline baseline = Baseline::Normal);
    /// The runs joined, as a CSV file would have them. Where that would be taken for a number, raised and lowered
    /// digits stay so: 10 with a raised 3 is not 103. It leaves this empty.
    [[nodiscard]] std::string take();
    [[nodiscard]] std::size_t size() const { return m_flat.size(); }

private:
    std::string m_flat;
    std::string m_marked;  ///< Empty until a run is off the baseline.
};

}  // namespace blockfit::reader
